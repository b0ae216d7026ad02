import type { Rgb } from 'culori';
import { attempt } from '../../model/attempt.ts';
import { lazyPackage } from '../../model/lazy.ts';

const culori = lazyPackage<typeof import('culori')>('culori');

export type Colour = Rgb;
export type Scheme = 'light' | 'dark';

const grey = (level: number): Colour => ({ mode: 'rgb', r: level, g: level, b: level });

/** A page's usual colour, and the least favourable one that counts as paper. */
export const PAPER: Readonly<Record<Scheme, Colour>> = { light: grey(1), dark: grey(0.1) };
export const SHADED_PAPER: Readonly<Record<Scheme, Colour>> = { light: grey(0.9), dark: grey(0.2) };

/** The luminance at which black and white text read equally well. */
const MIDDLE = 0.18;

export const opposite = (scheme: Scheme): Scheme => (scheme === 'light' ? 'dark' : 'light');
export const opacityOf = ({ alpha = 1 }: Colour): number => alpha;
export const luminanceOf = (colour: Colour): number => culori().wcagLuminance(colour);
export const saturationOf = ({ r, g, b }: Colour): number => Math.max(r, g, b) - Math.min(r, g, b);

/** The scheme whose text can be read on a colour. */
export const schemeOn = (paper: Colour): Scheme => (luminanceOf(paper) > MIDDLE ? 'light' : 'dark');

export function parseColour(text: string): Colour | undefined {
  // The library takes bare digits for hexadecimal, as browsers do not.
  const colour = /^[\da-f]+$/i.test(text) ? undefined : attempt(() => culori().parse(text.trim().toLowerCase()));
  return colour && culori().rgb(culori().clampRgb(colour));
}

export function formatColour(colour: Colour): string {
  return opacityOf(colour) < 1 ? culori().formatHex8(colour) : culori().formatHex(colour);
}

/** What a reader sees of a colour that may let another through. */
export function over(top: Colour, below: Colour): Colour {
  return culori().blend([below, top], 'normal', 'rgb');
}

export function averageOf(colours: readonly [Colour, ...Colour[]]): Colour {
  return culori().average([...colours], 'rgb');
}

export function contrastOf(ink: Colour, paper: Colour): number {
  return culori().wcagContrast(over(ink, paper), paper);
}

/** A colour of the same hue, with another lightness and a share of its vividness. */
export function withLightness(colour: Colour, change: (lightness: number) => number, vividness = 1): Colour {
  const { l, c, ...rest } = culori().oklch(colour);
  const changed = { ...rest, l: Math.min(1, Math.max(0, change(l))), c: c * vividness };
  return culori().rgb(culori().clampChroma(changed, 'oklch'));
}
