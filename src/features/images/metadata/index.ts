import { attempt } from '../../../model/attempt.ts';
import { cleanGif } from './gif.ts';
import { cleanHeif } from './heif.ts';
import { cleanJpeg } from './jpeg.ts';
import { cleanPng } from './png.ts';
import { cleanTiff } from './tiff.ts';
import { cleanWebp } from './webp.ts';

/** By how a file starts, since its name may not tell. */
const FORMATS: readonly (readonly [RegExp, (file: Buffer) => Buffer])[] = [
  [/^\xff\xd8\xff/, cleanJpeg],
  [/^\x89PNG\r\n/, cleanPng],
  [/^RIFF.{4}WEBP/s, cleanWebp],
  [/^GIF8[79]a/, cleanGif],
  [/^.{4}ftyp/s, cleanHeif],
  [/^(?:II\*\0|MM\0\*)/, cleanTiff],
];

/**
 * A picture without where, when, by whom and with what it was taken. Its pixels, colour profile and orientation stay
 * as they are. This needs no image library, so it holds on every platform and for pictures that are cut short.
 */
export function withoutMetadata(bytes: Uint8Array): Uint8Array {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const start = file.toString('latin1', 0, 12);
  const clean = FORMATS.find(([signature]) => signature.test(start))?.[1];
  return (clean && attempt(() => clean(file))) ?? bytes;
}
