import {
  averageOf,
  type Colour,
  formatColour,
  luminanceOf,
  opacityOf,
  opposite,
  over,
  PAPER,
  parseColour,
  type Scheme,
  saturationOf,
  schemeOn,
  withLightness,
} from './colour.ts';

/** What a background means for the text on it. */
export type Ground =
  /** What lies behind shows through. */
  | { readonly kind: 'clear' }
  /** It is close to the wiki's paper, and so follows the page's scheme. `fitted` is the colour that does. */
  | { readonly kind: 'paper'; readonly fitted: string }
  /** It stays as it is, and the text on it takes its scheme. */
  | { readonly kind: 'panel'; readonly scheme: Scheme; readonly colour: Colour }
  /** A picture or a middle tone: the colours of neither scheme can be trusted on it. */
  | { readonly kind: 'vivid'; readonly scheme: Scheme };

const CLEAR: Ground = { kind: 'clear' };
const WORD = /url\((?:"[^"]*"|'[^']*'|[^)])*\)|(?:rgb|hsl|hwb|(?:ok)?l(?:ab|ch)|color)a?\([^()]*\)|#?[\w-]+/gi;
/** Between these luminances a theme's links and muted text fade. */
const MIDDLE_TONES = { from: 0.045, to: 0.75 };

export function coloursIn(value: string): Colour[] {
  return (value.match(WORD) ?? []).flatMap((word) => parseColour(word) ?? []);
}

function isPaper(colour: Colour, home: Scheme): boolean {
  const luminance = luminanceOf(colour);
  return saturationOf(colour) <= 0.21 && (home === 'light' ? luminance > 0.68 : luminance < 0.06);
}

function paper(colour: Colour, home: Scheme): Ground {
  const turned =
    home === 'light'
      ? withLightness(colour, (lightness) => Math.min(0.3, 0.21 + (1 - lightness) * 0.9), 0.6)
      : withLightness(colour, (lightness) => Math.max(0.94, 1.02 - lightness * 0.2), 0.6);
  const [light, dark] = home === 'light' ? [colour, turned] : [turned, colour];
  return { kind: 'paper', fitted: `light-dark(${formatColour(light)}, ${formatColour(dark)})` };
}

function panel(colour: Colour): Ground {
  const luminance = luminanceOf(colour);
  const isMiddle = luminance > MIDDLE_TONES.from && luminance < MIDDLE_TONES.to;
  return isMiddle ? { kind: 'vivid', scheme: schemeOn(colour) } : { kind: 'panel', scheme: schemeOn(colour), colour };
}

/** What the value of a background comes to in a wiki of a scheme. With `isFixed`, an opaque one is never changed. */
export function groundOf(value: string, home: Scheme, isFixed: boolean): Ground {
  const [first, ...others] = coloursIn(value);
  // A picture that is shown once is an icon beside the text.
  const hasPicture = /url\(/i.test(value) && (!/no-repeat/i.test(value) || /cover/i.test(value));
  if (!first || [first, ...others].every((colour) => opacityOf(colour) === 0))
    return hasPicture ? { kind: 'vivid', scheme: home } : CLEAR;
  const colour = averageOf([first, ...others].map((stop) => ({ alpha: 1, ...stop })) as [Colour]);
  const seen = over(colour, PAPER[home]);
  const isPlain = others.length === 0 && !hasPicture;
  if (opacityOf(colour) >= 0.8) return isPlain && !isFixed && isPaper(colour, home) ? paper(colour, home) : panel(seen);
  if (opacityOf(colour) < 0.2) return CLEAR;
  if (schemeOn(seen) !== home) return { kind: 'vivid', scheme: opposite(home) };
  // A wash that suits the wiki's paper would turn the other scheme's into a middle tone.
  return isPlain && schemeOn(colour) === home ? paper(colour, home) : CLEAR;
}
