/** A version and flags, with which the content of most boxes starts. */
const VERSION_BYTES = 4;

/** The boxes that follow one another in some content, as pairs of name and content. They share its memory. */
function boxesIn(content: Buffer): [string, Buffer][] {
  const boxes: [string, Buffer][] = [];
  for (let at = 0; at + 8 <= content.length; ) {
    const given = content.readUInt32BE(at);
    const size = given === 1 ? Number(content.readBigUInt64BE(at + 8)) : given || content.length - at;
    boxes.push([content.toString('latin1', at + 4, at + 8), content.subarray(at + (given === 1 ? 16 : 8), at + size)]);
    at += Math.max(size, 8);
  }
  return boxes;
}

/** Gives the items that hold Exif or XMP a type that no reader knows, and returns their ids. */
function retireItems(list: Buffer): Set<number> {
  const ids = new Set<number>();
  for (const [, item] of boxesIn(list.subarray(VERSION_BYTES + (list[0] ? 4 : 2)))) {
    const idBytes = item[0] === 2 ? 2 : 4;
    const type = item.subarray(VERSION_BYTES + idBytes + 2).subarray(0, 4);
    if (!/^(?:Exif|mime)$/.test(type.toString('latin1'))) continue;
    ids.add(item.readUIntBE(VERSION_BYTES, idBytes));
    type.write('skip');
  }
  return ids;
}

/** Each stretch of bytes that belongs to an item. It lies in the file or, if `isInner`, in the `idat` box. */
function* extentsIn(table: Buffer): Generator<{ id: number; isInner: boolean; from: number; to: number }> {
  let at = VERSION_BYTES;
  const next = (size: number): number => {
    at += size;
    return size === 8 ? Number(table.readBigUInt64BE(at - 8)) : size && table.readUIntBE(at - size, size);
  };
  const version = table.readUInt8(0);
  const sizes = next(2);
  const [offsetBytes, lengthBytes, baseBytes] = [sizes >> 12, (sizes >> 8) & 15, (sizes >> 4) & 15];
  const idBytes = version < 2 ? 2 : 4;
  for (let items = next(idBytes); items > 0; items--) {
    const id = next(idBytes);
    const isInner = version > 0 && (next(2) & 15) === 1;
    at += 2;
    const base = next(baseBytes);
    for (let extents = next(2); extents > 0; extents--) {
      if (version > 0) at += sizes & 15;
      const from = base + next(offsetBytes);
      yield { id, isInner, from, to: from + next(lengthBytes) };
    }
  }
}

/** AVIF and HEIC. Their items are found by offset, so the private ones are blanked where they are. */
export function cleanHeif(original: Buffer): Buffer {
  const file = Buffer.from(original);
  const meta = new Map(boxesIn(file)).get('meta');
  const boxes = new Map(meta && boxesIn(meta.subarray(VERSION_BYTES)));
  const [list, table] = [boxes.get('iinf'), boxes.get('iloc')];
  if (!list || !table) return original;
  const retired = retireItems(list);
  for (const { id, isInner, from, to } of extentsIn(table))
    if (retired.has(id)) (isInner ? boxes.get('idat') : file)?.subarray(from, to).fill(0);
  return file;
}
