import { orientationAlone } from './tiff.ts';

const MARK = 0xff;
const [END, APP0, APP1, COMMENT] = [0xd9, 0xe0, 0xe1, 0xfe];
/** How the application segments start that say how to show the pixels. */
const NEEDED = /^(?:JFIF\0|ICC_PROFILE\0|Adobe)/;

/** A restart, a start of image, padding, or a plain byte among the pixels. */
const hasNoLength = (kind: number): boolean => kind <= 1 || kind === MARK || (kind >= 0xd0 && kind < END);

/** What follows the picture's end goes too: phones put further pictures and films there, with their own metadata. */
export function cleanJpeg(file: Buffer): Buffer {
  const parts: Buffer[] = [];
  let keptFrom = 0;
  let at = 0;
  for (; at !== -1 && file[at + 1] !== END && at + 4 <= file.length; at = file.indexOf(MARK, at)) {
    const kind = file.readUInt8(at + 1);
    if (hasNoLength(kind)) {
      at++;
      continue;
    }
    const end = at + 2 + file.readUInt16BE(at + 2);
    const content = file.subarray(at + 4, end);
    const name = content.toString('latin1', 0, 12);
    if (kind >= APP0 && kind <= COMMENT && !NEEDED.test(name)) {
      parts.push(file.subarray(keptFrom, at));
      keptFrom = end;
      const exif = name.startsWith('Exif') && orientationAlone(content);
      if (exif) parts.push(Buffer.from([MARK, APP1, 0, exif.length + 8]), Buffer.from('Exif\0\0'), exif);
    }
    at = end;
  }
  return Buffer.concat([...parts, file.subarray(keptFrom, file[at + 1] === END ? at + 2 : undefined)]);
}
