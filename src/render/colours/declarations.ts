import { contrastOf, parseColour, type Scheme } from './colour.ts';
import { type Ground, groundOf } from './ground.ts';
import { AS_WRITTEN, fittedExpression, fittedInk, READABLE } from './ink.ts';

/** The text colour as its author wrote it, which an element with a background of its own inherits. */
const WRITTEN_INK = '--tp-ink';
/** Within a panel, the wiki's own scheme: paper there does not follow the page. */
const PAPER_SCHEME = '--tp-paper';

const PANEL_INK = '--tp-panel-ink';
/** Every background sets all of these, so that they follow it when one rule overrides another. */
const OF_GROUND = ['color-scheme', PAPER_SCHEME, AS_WRITTEN, PANEL_INK];

/** What an element with a panel's background needs, unless it is given a colour. An inherited one suits the page. */
export const INK_ON_PANEL = `color: var(${PANEL_INK})`;

/** One of the theme's colours, with what to use in a theme that lacks it. */
const THEME_COLOUR = /var\(--color-(text|muted|accent|background|surface|border), ((?:[^()]|\([^()]*\))*)\)/g;
const THEME_INK = /^var\(--color-(?:text|muted|accent)\b/;
const THEME_PAPER = /^var\(--color-(?:background|surface)\b/;
const VARIABLE = /var\(\s*(--[\w-]+)\s*(?:,((?:[^()]|\([^()]*\))*))?\)/g;
const MOST_NESTED_VARIABLES = 8;
/** Below this contrast, text is hidden on purpose, as a spoiler is. */
const HIDDEN = 1.1;

export type Declarations = Record<string, string>;

export interface Context {
  /** The scheme that the colours were chosen for. */
  readonly home: Scheme;
  /** Each value that the stylesheet gives a custom property, the likeliest first. */
  readonly variables?: ReadonlyMap<string, readonly string[]>;
  /** Whether backgrounds stay as they are. One that is written on an element may be there to show that colour. */
  readonly isFixed?: boolean;
}

export interface Fitted {
  /** What to declare after the text colour, and after the background. */
  readonly ink: Declarations;
  readonly ground: Declarations;
  /** Whether the element needs `INK_ON_PANEL`. */
  readonly isPanel: boolean;
}

/** A value with its custom properties filled in, as far as the stylesheet tells. */
export function resolved(value: string, { variables }: Context): { text: string; isCertain: boolean } {
  let text = value;
  let isCertain = true;
  for (let depth = 0; depth < MOST_NESTED_VARIABLES && text.length < 2000 && text.includes('var('); depth++) {
    text = text.replace(VARIABLE, (whole, name: string, fallback?: string) => {
      const values = variables?.get(name) ?? [];
      isCertain &&= values.length === 1 || name.startsWith('--color-');
      return values[0] ?? fallback ?? whole;
    });
  }
  return { text: text.trim(), isCertain };
}

function groundDeclarations(ground: Ground, home: Scheme): Declarations {
  const declare = (...values: string[]) => Object.fromEntries(OF_GROUND.map((name, at) => [name, values[at] ?? '']));
  if (ground.kind === 'clear') return declare('inherit', 'inherit', 'inherit', 'initial');
  if (ground.kind === 'paper') return declare(`var(${PAPER_SCHEME})`, 'inherit', '0', 'initial');
  const ink = `var(${WRITTEN_INK}, var(--color-text, CanvasText))`;
  if (ground.kind === 'panel') return declare(ground.scheme, home, '0', ink);
  const inks = ['text', 'muted', 'accent'].map((name) => [`--color-${name}`, 'CanvasText']);
  return { ...declare(ground.scheme, home, '1', ink), ...Object.fromEntries(inks), '--color-surface': '#8882' };
}

/** The custom property that a background consists of, if different rules give it different colours. */
export function changingVariableIn(background: string, { variables }: Context): string | undefined {
  const name = /^var\(\s*(--[\w-]+)\s*(?:,.*)?\)$/s.exec(background)?.[1];
  return name && (variables?.get(name)?.length ?? 0) > 1 ? name : undefined;
}

const companionOf = (variable: string, property: string): string => `${variable}-${property}`;

/** What to declare beside one value of such a property, for the backgrounds that use it. */
export function companionsOf(variable: string, value: string, context: Context): Declarations {
  const ground = groundOf(resolved(value, context).text, context.home, true);
  const declarations = ground.kind === 'clear' ? {} : groundDeclarations(ground, context.home);
  return Object.fromEntries(OF_GROUND.map((name) => [companionOf(variable, name), declarations[name] ?? 'initial']));
}

function fitGround(value: string, context: Context): { ground?: Ground; declarations: Declarations } {
  const variable = changingVariableIn(value, context);
  if (variable)
    return { declarations: Object.fromEntries(OF_GROUND.map((name) => [name, `var(${companionOf(variable, name)})`])) };
  const { text, isCertain } = resolved(value, context);
  if (/var\(|light-dark\(|color-mix\(|currentcolor/i.test(text)) return { declarations: {} };
  const ground = groundOf(text, context.home, !isCertain || Boolean(context.isFixed));
  const declarations = groundDeclarations(ground, context.home);
  if (ground.kind === 'paper' && !THEME_PAPER.test(value)) declarations['background-color'] = ground.fitted;
  // The theme's colour would change with the scheme that the panel sets.
  else if (ground.kind !== 'paper' && ground.kind !== 'clear' && value.match(THEME_COLOUR))
    declarations[/gradient\(/.test(text) ? 'background' : 'background-color'] = text;
  return { ground, declarations };
}

function fitInk(value: string, ground: Ground | undefined, context: Context): Declarations {
  if (THEME_INK.test(value) || value.includes('light-dark(')) return { [WRITTEN_INK]: value };
  const { text, isCertain } = resolved(value, context);
  const colour = isCertain ? parseColour(text) : undefined;
  if (!colour) {
    if (!/var\(/.test(value)) return { [WRITTEN_INK]: 'inherit' };
    return { color: fittedExpression(value, context.home), [WRITTEN_INK]: value };
  }
  const contrast = ground?.kind === 'panel' ? contrastOf(colour, ground.colour) : undefined;
  const isOwnPair =
    ground?.kind === 'panel' &&
    contrast &&
    (contrast < HIDDEN || (contrast >= READABLE && ground.scheme !== context.home));
  const fitted = (isOwnPair ? undefined : fittedInk(colour, context.home)) ?? text;
  return { ...(fitted !== value && { color: fitted }), [WRITTEN_INK]: text };
}

/**
 * What keeps a text colour and a background, either of which may be missing, readable in both schemes.
 * A background gives its element a `color-scheme`, and a text colour has a value for each. So the browser's own cascade
 * brings the two together, whichever rules they come from.
 */
export function fitColours(ink: string | undefined, background: string | undefined, context: Context): Fitted {
  const { ground, declarations = {} } = background === undefined ? {} : fitGround(background, context);
  return {
    ink: ink === undefined ? {} : fitInk(ink, ground, context),
    ground: declarations,
    isPanel: (declarations[PANEL_INK] ?? 'initial') !== 'initial',
  };
}
