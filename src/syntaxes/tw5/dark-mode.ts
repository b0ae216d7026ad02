import { lazyPackage } from '../../model/lazy.ts';

const postcss = lazyPackage<typeof import('postcss')>('postcss');

const PALE_NAME =
  /\b(?:white\w*|\w+white|light(?!-|slate|sea)\w+|pale\w+|ivory|beige|snow|linen|azure|aliceblue|lavender\w*|honeydew|cornsilk|seashell|oldlace|yellow|gold|pink|wheat|khaki|silver|gainsboro|mistyrose|mintcream|lemonchiffon|papayawhip|bisque|moccasin)\b/i;
const LITERAL_COLOUR =
  /^(?:#[\da-f]{3,8}|(?:rgb|hsl)a?\([^()]*\)|(?!inherit|initial|unset|revert|transparent|currentcolor)[a-z]+)$/i;
/** Like the theme's other colours, it follows an element's `color-scheme`. */
export const TEXT_COLOUR = 'var(--color-text, CanvasText)';

function channelsOf(value: string): number[] | undefined {
  const hex = /#([\da-f]{3,8})\b/i.exec(value)?.[1];
  if (hex)
    return (hex.length > 4 ? hex : hex.replace(/./g, '$&$&')).match(/../g)?.map((pair) => Number.parseInt(pair, 16));
  const [red, green = 0, blue = 0, alpha = 1] =
    /rgba?\(([\d\s.,/]+)\)/
      .exec(value)?.[1]
      ?.match(/[\d.]+/g)
      ?.map(Number) ?? [];
  return red === undefined ? undefined : [red, green, blue, alpha * 255];
}

/** The scheme whose text can be read on a background, unless that depends on the page. */
function schemeOn(background: string): 'light' | 'dark' | undefined {
  const value = background.replace(/url\([^)]*\)/g, '');
  if (value.includes('var(--color-')) return undefined;
  const [red, green = 0, blue = 0, alpha = 255] = channelsOf(value) ?? [];
  if (red === undefined) return PALE_NAME.test(value) ? 'light' : undefined;
  const brightness = 0.3 * red + 0.59 * green + 0.11 * blue;
  if (alpha < 128) return undefined;
  return brightness > 150 ? 'light' : brightness < 90 ? 'dark' : undefined;
}

/** Whether a background is one that only dark text can be read on. */
export function isPale(background: string): boolean {
  return schemeOn(background) === 'light';
}

/** A wiki's CSS assumes a page of one scheme, mostly light. This keeps its text readable in both. */
export function fitForDarkMode(css: string): string {
  if (!/color|background/.test(css)) return css;
  const root = postcss().parse(css, { map: false });
  root.walkRules((rule) => {
    const last = (name: RegExp) => rule.nodes.findLast((node) => node.type === 'decl' && name.test(node.prop));
    const [background, colour] = [last(/^background(?:-color)?$/), last(/^color$/)];
    if (background?.type === 'decl' && !/^(?:none|transparent|inherit)$/.test(background.value)) {
      const scheme = schemeOn(background.value);
      if (!scheme) return;
      rule.append({ prop: 'color-scheme', value: scheme });
      // With no specificity, so that any colour the wiki gives the element elsewhere still wins.
      if (!colour && rule.parent?.type === 'root' && !rule.selector.includes('::'))
        rule.before(
          postcss()
            .rule({ selector: `:where(${rule.selector})` })
            .append({ prop: 'color', value: TEXT_COLOUR }),
        );
    } else if (colour?.type === 'decl' && LITERAL_COLOUR.test(colour.value)) {
      colour.cloneAfter({ value: `light-dark(${colour.value}, oklch(from ${colour.value} max(l, 0.78) c h))` });
    }
  });
  return root.toString();
}
