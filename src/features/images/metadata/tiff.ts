import { attempt } from '../../../model/attempt.ts';

/** One field of a TIFF directory. Exif is written in TIFF too. */
interface Field {
  readonly tag: number;
  /** Where the field itself is, and where its value starts and ends. */
  readonly at: number;
  readonly from: number;
  readonly to: number;
}

const FIELD_BYTES = 12;
/** By the number of each type of value. */
const VALUE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4];
const ORIENTATION = 0x112;
/** The fields that lead to the directories of Exif and GPS. */
const PRIVATE_DIRECTORIES = new Set([0x8769, 0x8825]);
/** Names, descriptions, dates and devices; XMP, IPTC and Photoshop's data; Windows' title, comment, author and so on. */
const PRIVATE_FIELDS = new Set([
  0x10d, 0x10e, 0x10f, 0x110, 0x131, 0x132, 0x13b, 0x13c, 0x8298, 0x2bc, 0x83bb, 0x8649, 0x9c9b, 0x9c9c, 0x9c9d, 0x9c9e,
  0x9c9f,
]);

function readerOf(tiff: Buffer) {
  const isLittleEndian = tiff[0] === 0x49;
  const number = (at: number, size: number): number =>
    isLittleEndian ? tiff.readUIntLE(at, size) : tiff.readUIntBE(at, size);
  const fieldsAt = (directory: number): Field[] =>
    Array.from({ length: number(directory, 2) }, (_, index) => {
      const at = directory + 2 + index * FIELD_BYTES;
      const size = (VALUE_BYTES[number(at + 2, 2)] ?? 0) * number(at + 4, 4);
      const from = size > 4 ? number(at + 8, 4) : at + 8;
      return { tag: number(at, 2), at, from, to: Math.min(from + size, tiff.length) };
    });
  return { number, fieldsAt };
}

/** Exif that says only which way up a picture is, if the given Exif says that it is turned. */
export function orientationAlone(exif: Buffer): Buffer | undefined {
  const tiff = exif.toString('latin1', 0, 4) === 'Exif' ? exif.subarray(6) : exif;
  const { number, fieldsAt } = readerOf(tiff);
  const orientation = attempt(() => {
    const field = fieldsAt(number(4, 4)).find(({ tag }) => tag === ORIENTATION);
    return field && number(field.from, 2);
  });
  if (!orientation || orientation < 2 || orientation > 8) return undefined;
  // The header, a directory of one field, and no next directory.
  return Buffer.from(`4d4d002a00000008_0001_0112000300000001000${orientation}0000_00000000`.replaceAll('_', ''), 'hex');
}

/** Fields point all over the file, so the private ones are blanked where they are. */
export function cleanTiff(original: Buffer): Buffer {
  const tiff = Buffer.from(original);
  const { number, fieldsAt } = readerOf(original);
  const blank = ({ from, to }: Field): unknown => from < to && tiff.fill(0, from, to);
  const seen = new Set([0]);
  for (let directory = number(4, 4); !seen.has(directory); ) {
    seen.add(directory);
    const fields = fieldsAt(directory);
    for (const field of fields) {
      if (PRIVATE_FIELDS.has(field.tag)) blank(field);
      if (!PRIVATE_DIRECTORIES.has(field.tag)) continue;
      const start = number(field.from, 4);
      const inner = fieldsAt(start);
      inner.forEach(blank);
      tiff.fill(0, start, start + 2 + inner.length * FIELD_BYTES);
    }
    directory = number(directory + 2 + fields.length * FIELD_BYTES, 4);
  }
  return tiff;
}
