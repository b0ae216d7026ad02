import { orientationAlone } from './tiff.ts';

const HEADER_BYTES = 12;
const NEEDED = /^(?:VP8[ LX]|ALPH|ANIM|ANMF|ICCP)$/;
/** The byte that says which chunks there are, and its bits. */
const [FLAGS, HAS_EXIF, HAS_XMP] = [20, 0x08, 0x04];

export function cleanWebp(file: Buffer): Buffer {
  const parts = [file.subarray(0, HEADER_BYTES)];
  let gone = HAS_EXIF | HAS_XMP;
  for (let at = HEADER_BYTES; at + 8 <= file.length; ) {
    const name = file.toString('latin1', at, at + 4);
    const size = file.readUInt32LE(at + 4);
    const chunk = file.subarray(at, at + 8 + size + (size % 2));
    const exif = name === 'EXIF' && orientationAlone(chunk.subarray(8));
    if (exif) {
      parts.push(Buffer.from('EXIF'), Buffer.from([exif.length, 0, 0, 0]), exif);
      gone = HAS_XMP;
    } else if (NEEDED.test(name)) parts.push(chunk);
    at += chunk.length;
  }
  const clean = Buffer.concat(parts);
  clean.writeUInt32LE(clean.length - 8, 4);
  if (clean.toString('latin1', HEADER_BYTES, HEADER_BYTES + 4) === 'VP8X')
    clean.writeUInt8(clean.readUInt8(FLAGS) & ~gone, FLAGS);
  return clean;
}
