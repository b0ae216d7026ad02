import {
  type Colour,
  contrastOf,
  formatColour,
  opacityOf,
  opposite,
  over,
  PAPER,
  type Scheme,
  SHADED_PAPER,
  saturationOf,
  withLightness,
} from './colour.ts';

/** It is 1 on a background that suits neither scheme, where only the author knows what can be read. Else it is 0. */
export const AS_WRITTEN = '--tp-as-written';

export const READABLE = 4.6;
/** In the wiki's own scheme a faint colour is the author's choice, down to this contrast. */
const FAINT = 1.9;
/** Black text should turn nearly white, where a colour would lose its hue. */
const STRONGEST = { grey: 10, coloured: 5.5 };
const STEP = 0.01;

function strengthened(ink: Colour, scheme: Scheme, contrast: number): Colour {
  const step = scheme === 'dark' ? STEP : -STEP;
  let result = ink;
  for (let steps = 1; steps <= 1 / STEP && contrastOf(result, SHADED_PAPER[scheme]) < contrast; steps++)
    result = withLightness(ink, (lightness) => lightness + steps * step);
  return result;
}

/** The colour that stands in for an ink on a scheme's paper, if it needs one. */
function substitute(ink: Colour, scheme: Scheme, home: Scheme): Colour | undefined {
  const isReadable =
    scheme === home ? contrastOf(ink, PAPER[scheme]) >= FAINT : contrastOf(ink, SHADED_PAPER[scheme]) >= READABLE;
  if (isReadable) return undefined;
  const meantFor = PAPER[opposite(scheme)];
  const strongest = saturationOf(ink) < 0.15 ? STRONGEST.grey : STRONGEST.coloured;
  const contrast = scheme === home ? READABLE : Math.min(strongest, Math.max(READABLE, contrastOf(ink, meantFor)));
  return strengthened(over(ink, meantFor), scheme, contrast);
}

function unlessAsWritten(usual: Colour, written: Colour): string {
  const channels = (['r', 'g', 'b'] as const).map((channel) => {
    const [from = 0, to = 0] = [usual, written].map((colour) => Math.round(colour[channel] * 255));
    return `calc(${from} + ${to - from}*var(${AS_WRITTEN},0))`;
  });
  return `rgb(${channels.join(' ')})`;
}

/** A value for `color` that can be read in the scheme of whatever it stands on, or nothing if the ink already can. */
export function fittedInk(ink: Colour, home: Scheme): string | undefined {
  // Text that is all but transparent is meant to be unseen.
  if (opacityOf(ink) < 0.15) return undefined;
  const substitutes = (['light', 'dark'] as const).map((scheme) => substitute(ink, scheme, home));
  if (!substitutes.some(Boolean)) return undefined;
  return `light-dark(${substitutes.map((colour) => (colour ? unlessAsWritten(colour, ink) : formatColour(ink))).join(', ')})`;
}

/** The same for a colour that only the browser can work out. */
export function fittedExpression(value: string, home: Scheme): string {
  return home === 'light'
    ? `light-dark(${value}, oklch(from ${value} max(l, 0.78) c h))`
    : `light-dark(oklch(from ${value} min(l, 0.46) c h), ${value})`;
}
