const [EXTENSION, IMAGE, COMMENT, APPLICATION] = [0x21, 0x2c, 0xfe, 0xff];
/** The applications whose blocks make an animation loop, or hold a colour profile. */
const NEEDED = /^(?:NETSCAPE|ANIMEXTS|ICCRGBG1)/;

const paletteBytes = (flags: number): number => (flags & 0x80 ? 3 << ((flags & 7) + 1) : 0);

export function cleanGif(file: Buffer): Buffer {
  let at = 13 + paletteBytes(file.readUInt8(10));
  const parts = [file.subarray(0, at)];
  while (file[at] === EXTENSION || file[at] === IMAGE) {
    const kind = file[at] === EXTENSION ? file[at + 1] : IMAGE;
    // A block ends in a chain of pieces, each led by its length.
    let end = kind === IMAGE ? at + 11 + paletteBytes(file[at + 9] ?? 0) : at + 2;
    while (file[end]) end += file.readUInt8(end) + 1;
    const isPrivate =
      kind === COMMENT || (kind === APPLICATION && !NEEDED.test(file.toString('latin1', at + 3, at + 11)));
    if (!isPrivate) parts.push(file.subarray(at, end + 1));
    at = end + 1;
  }
  return Buffer.concat([...parts, file.subarray(at)]);
}
