import type { Metadata, Sharp } from 'sharp';
import { sharp } from '../../model/sharp.ts';
import type { ConvertedPicture } from '../../plugin-api/pictures.ts';

/** A phone's screen, a column of text, and that column on a dense screen. */
const WIDTHS = [480, 960, 1600];
/** WebP holds nothing taller. */
const MOST_HEIGHT = 16_383;
/** A narrow picture of fewer bytes gains nothing from further copies. */
const SMALL_BYTES = 30_000;
/** Screenshots and drawings show every flaw, which photos hide. */
const QUALITY = { photo: 78, drawing: 90, turned: 92 };

/** All that decides what `convert` makes. */
export const RECIPE = JSON.stringify([WIDTHS, SMALL_BYTES, QUALITY]);

/** Cameras write many harmless oddities, so only pixels that are missing count as damage. */
const open = (bytes: Uint8Array): Sharp => sharp()(bytes, { failOn: 'error', autoOrient: true });

/** An upright copy of a picture that is stored on its side and, if a page shows it, smaller ones in WebP. */
export async function convert(
  bytes: Uint8Array,
  { type, isShown }: { type: string; isShown: boolean },
): Promise<ConvertedPicture> {
  if (!/^image\/(?:jpe?g|png|webp|avif|tiff)\b/.test(type)) return {};
  const about = await open(bytes).metadata();
  if (about.format === 'svg' || about.format === 'gif' || isAnimated(bytes, about)) return {};
  return { content: await upright(bytes, about), sizes: isShown ? await smallerCopies(bytes, about) : [] };
}

/** The library reads only the first frame of a PNG or an AVIF, and does not say that there are more. */
function isAnimated(bytes: Uint8Array, { format, pages = 1 }: Metadata): boolean {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (format === 'png') return file.subarray(0, file.indexOf('IDAT')).includes('acTL');
  return pages > 1 || file.toString('latin1', 8, 12) === 'avis';
}

async function upright(bytes: Uint8Array, { format, orientation = 1 }: Metadata): Promise<Buffer | undefined> {
  if (orientation === 1 || (format !== 'jpeg' && format !== 'png' && format !== 'webp')) return undefined;
  const options = format === 'png' ? {} : { quality: QUALITY.turned };
  return open(bytes).keepIccProfile().toFormat(format, options).toBuffer();
}

async function smallerCopies(bytes: Uint8Array, { format, autoOrient }: Metadata): Promise<ConvertedPicture['sizes']> {
  const widest = Math.min(autoOrient.width, Math.max(...WIDTHS));
  const widths = [...WIDTHS.filter((width) => width < widest * 0.85), widest];
  const isTooTall = (autoOrient.height * widest) / autoOrient.width > MOST_HEIGHT;
  // Few browsers show a TIFF, however small.
  if (isTooTall || (widths.length === 1 && bytes.length < SMALL_BYTES && format !== 'tiff')) return [];

  // Decoding is much of the work, so it is done once.
  const { data, info } = await open(bytes)
    .resize(widest)
    .toColourspace('srgb')
    .raw()
    .toBuffer({ resolveWithObject: true });
  const raw = { width: info.width, height: info.height, channels: info.channels };
  const isDrawing = format === 'png';
  const options = { quality: isDrawing ? QUALITY.drawing : QUALITY.photo, smartSubsample: isDrawing, effort: 2 };
  const copies = [];
  for (const width of widths) {
    const content = await sharp()(data, { raw }).resize(width).webp(options).toBuffer();
    copies.push({ width, extension: 'webp', content });
  }
  return isDrawing && copies.some(({ content }) => content.length >= bytes.length) ? [] : copies;
}
