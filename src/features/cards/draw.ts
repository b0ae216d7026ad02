import { createRequire } from 'node:module';
import type { OverlayOptions } from 'sharp';
import { escapeHtml } from '../../model/html.ts';
import { sharp } from '../../model/sharp.ts';

/** The words on a card. */
export interface Card {
  readonly title: string;
  readonly summary: string;
  readonly footer: string;
}

/** The size that link previews ask for. */
export const [WIDTH, HEIGHT] = [1200, 630];
const MARGIN = 80;
const TEXT_WIDTH = WIDTH - 2 * MARGIN;
/** Where the title and summary must end. */
const TEXT_BOTTOM = 480;
const COLOURS = { ground: '#fdfdfb', title: '#1f2528', summary: '#596367', accent: '#0b6b62' };

/** A font that is installed with tidpress, for a machine that has none. Any other takes precedence. */
const LAST_FONT = 'katex/dist/fonts/KaTeX_SansSerif-Regular.ttf';

/** Space, what no font has, and emoji, for which few build machines have one. */
const UNDRAWN = /(?:[\s\p{Cc}\p{Noncharacter_Code_Point}]|(?:\p{Emoji_Presentation}|\p{Emoji}\ufe0f)\u200d?)+/gu;

interface Block {
  readonly input: Buffer;
  readonly raw: { width: number; height: number; channels: 4 };
}

async function typeset(text: string, font: string, colour: string): Promise<Block | undefined> {
  const fontfile = createRequire(import.meta.url).resolve(LAST_FONT);
  const markup = `<span foreground="${colour}" line_height="1.1">${escapeHtml(text)}</span>`;
  const drawn = await sharp()({
    text: { text: markup, font: `sans-serif ${font}`, fontfile, width: TEXT_WIDTH, wrap: 'word-char', rgba: true },
  })
    .raw()
    .toBuffer({ resolveWithObject: true })
    .catch((error: Error) => {
      // Some letters leave no mark.
      if (!error.message.includes('no text to render')) throw error;
    });
  return drawn
    ? { input: drawn.data, raw: { width: drawn.info.width, height: drawn.info.height, channels: 4 } }
    : undefined;
}

/** As much of a text as fits a height. There is nothing if not even a word fits, or none is to be seen. */
async function fitted(text: string, font: string, colour: string, height: number): Promise<Block | undefined> {
  const letters = Array.from(text.toWellFormed().replace(UNDRAWN, ' ').trim());
  for (let count = Math.min(letters.length, 200); count > 0; count = Math.floor(count * 0.8)) {
    const start = letters.slice(0, count).join('');
    const block = await typeset(
      count < letters.length ? `${start.replace(/[.,;:]? \S{0,12}$/, '')}…` : start,
      font,
      colour,
    );
    if (!block || (block.raw.height <= height && block.raw.width <= TEXT_WIDTH + MARGIN)) return block;
  }
  return undefined;
}

/** A card as a PNG. */
export async function drawCard({ title, summary, footer }: Card, direction: 'ltr' | 'rtl'): Promise<Buffer> {
  const heading = await fitted(title, `bold ${title.length > 50 ? 54 : 72}`, COLOURS.title, 260);
  const summaryTop = MARGIN + 10 + (heading?.raw.height ?? 0) + 36;
  const blocks = [
    [heading, MARGIN + 10],
    [await fitted(summary, '34', COLOURS.summary, TEXT_BOTTOM - summaryTop), summaryTop],
    [await fitted(footer, 'bold 32', COLOURS.accent, 55), HEIGHT - MARGIN - 24],
  ] as const;
  const layers = blocks.flatMap(([block, top]): OverlayOptions[] =>
    block ? [{ ...block, top, left: direction === 'rtl' ? WIDTH - MARGIN - block.raw.width : MARGIN }] : [],
  );
  const band = { input: { create: { width: WIDTH, height: 16, channels: 3, background: COLOURS.accent } } } as const;
  return sharp()({ create: { width: WIDTH, height: HEIGHT, channels: 3, background: COLOURS.ground } })
    .composite([{ ...band, top: 0, left: 0 }, ...layers])
    .removeAlpha()
    .png()
    .toBuffer();
}
