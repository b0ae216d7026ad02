import type { Declaration, Node, Root, Rule } from 'postcss';
import { attempt } from '../../model/attempt.ts';
import { cached } from '../../model/cached.ts';
import { lazyPackage } from '../../model/lazy.ts';
import { BODY, OUTER_FRAME } from '../scope-css.ts';
import { luminanceOf, opacityOf, parseColour, type Scheme, schemeOn } from './colour.ts';
import {
  type Context,
  changingVariableIn,
  companionsOf,
  type Declarations,
  fitColours,
  INK_ON_PANEL,
  resolved,
} from './declarations.ts';
import { coloursIn } from './ground.ts';

const postcss = lazyPackage<typeof import('postcss')>('postcss');

const PALETTE_PAPER = '--tp-palette-paper';
const PSEUDO_ELEMENT = /(?:::[\w-]+(?:\([^()]*\))?|:(?:before|after|first-l(?:ine|etter)))$/;
/** Text lighter than this was chosen for a dark page, and darker than that for a light one. */
const INKS = { light: 0.35, dark: 0.15 };
/** A frame's own padding is dropped, which would leave its text at the very edge of its background or border. */
const FRAME_EDGE = { padding: '0.5rem', 'margin-inline': '-0.5rem' };

export interface FittedCss {
  readonly css: string;
  /** The scheme that the wiki's palette, or its colour for all text, was chosen for. */
  readonly scheme: Scheme;
}

/** A rule that tells `fitStylesheet` on which colour the wiki's palette puts its text. */
export function paperRule(colour: string): string {
  return /^[\w\s#(),.%/]+$/.test(colour) && parseColour(colour) ? `${BODY}{${PALETTE_PAPER}:${colour}}` : '';
}

const isForAllText = (rule: Rule): boolean =>
  rule.parent?.type === 'root' && rule.selectors.some((selector) => selector === BODY || selector === OUTER_FRAME);

/** The declaration that wins among those of some properties. */
function winnerOf(nodes: readonly Node[], property: RegExp): Declaration | undefined {
  const found = nodes.filter(
    (node): node is Declaration => node.type === 'decl' && property.test((node as Declaration).prop),
  );
  return found.findLast(({ important }) => important) ?? found.at(-1);
}

function variablesIn(root: Root): Map<string, string[]> {
  const variables = new Map<string, string[]>();
  root.walkDecls(/^--/, ({ prop, value, parent }) => {
    const values = cached(variables, prop, () => []);
    if (!values.includes(value)) values[parent?.type === 'rule' && isForAllText(parent) ? 'unshift' : 'push'](value);
  });
  return variables;
}

function schemeOf(root: Root, context: Context): Scheme {
  const frames = root.nodes.filter((node): node is Rule => node.type === 'rule' && isForAllText(node));
  const declarations = frames
    .toSorted((a, b) => Number(a.selectors.includes(BODY)) - Number(b.selectors.includes(BODY)))
    .flatMap(({ nodes }) => nodes);
  const colourOf = (property: RegExp) =>
    coloursIn(resolved(winnerOf(declarations, property)?.value ?? '', context).text).find(opacityOf);
  const ink = colourOf(/^color$/i);
  if (ink && luminanceOf(ink) > INKS.light) return 'dark';
  if (ink && luminanceOf(ink) < INKS.dark) return 'light';
  const paper = colourOf(/^background(?:-color)?$/i) ?? colourOf(new RegExp(PALETTE_PAPER));
  return paper ? schemeOn(paper) : context.home;
}

/** Rules for readers whose system is dark were written for a dark page. */
function schemeAround(node: Node | undefined): Scheme | undefined {
  const condition = node?.type === 'atrule' && 'params' in node ? String(node.params) : '';
  const scheme = /prefers-color-scheme\s*:\s*(light|dark)/.exec(condition)?.[1] as Scheme | undefined;
  return scheme ?? (node?.parent && schemeAround(node.parent));
}

function declareAfter(declaration: Declaration | undefined, added: Declarations): void {
  for (const [prop, value] of Object.entries(added).reverse()) declaration?.cloneAfter({ prop, value });
}

function addCompanions(root: Root, context: Context): void {
  const used = new Set<string | undefined>();
  root.walkDecls(/^background(?:-color)?$/i, ({ value }) => void used.add(changingVariableIn(value, context)));
  root.walkDecls(/^--/, (declaration) => {
    if (used.has(declaration.prop))
      declareAfter(declaration, companionsOf(declaration.prop, declaration.value, context));
  });
}

function fitRule(rule: Rule, context: Context): void {
  // Its author has seen to both schemes.
  if (winnerOf(rule.nodes, /^color-scheme$/i)) return;
  const ink = winnerOf(rule.nodes, /^color$/i);
  const fill = winnerOf(rule.nodes, /^background(?:-color)?$/i);
  const given = winnerOf(rule.nodes, /^background-image$/i);
  // A picture alone is mostly an icon, whose other properties are in another rule.
  const image = given && /gradient\(/i.test(given.value) ? given : undefined;
  const background = [fill, image].flatMap((declaration) => declaration?.value ?? []).join(' ');
  const fitted = fitColours(ink?.value, background || undefined, context);
  // Text on a panel is better served by the panel's scheme than by the colour of all text.
  declareAfter(ink, isForAllText(rule) ? { ...(fitted.ink.color && { color: fitted.ink.color }) } : fitted.ink);
  declareAfter(fill ?? image, fitted.ground);
  const border = winnerOf(rule.nodes, /^border(?:-left|-right)?$/i);
  const hasEdge = coloursIn(background).some(opacityOf) || /[1-9]|thin|medium|thick/.test(border?.value ?? '');
  if (isForAllText(rule) && hasEdge) declareAfter(fill ?? image ?? border, FRAME_EDGE);
  if (!fitted.isPanel || ink) return;
  // With no specificity, so that any colour that the element is given elsewhere wins.
  const selectors = rule.selectors.map((selector) => {
    const pseudo = PSEUDO_ELEMENT.exec(selector)?.[0] ?? '';
    return `:where(${selector.slice(0, selector.length - pseudo.length).replace(/[\s>+~]$/, '$&*')})${pseudo}`;
  });
  if (!isForAllText(rule)) rule.before(`${selectors.join(', ')} { ${INK_ON_PANEL} }`);
  else rule.root().prepend(`${OUTER_FRAME} { ${INK_ON_PANEL} }`);
}

/** A wiki's scoped CSS, with text that can be read in both schemes. `home` is its scheme, unless it tells another. */
export function fitStylesheet(css: string, home: Scheme = 'light'): FittedCss {
  const root =
    css.includes(BODY) &&
    /color|background|border|paper/i.test(css) &&
    attempt(() => postcss().parse(css, { map: false }));
  if (!root) return { css, scheme: home };
  const variables = variablesIn(root);
  const scheme = schemeOf(root, { home, variables });
  addCompanions(root, { home: scheme, variables });
  const rules: Rule[] = [];
  root.walkRules((rule) => void rules.push(rule));
  for (const rule of rules) {
    const isKeyframe = rule.parent?.type === 'atrule' && /keyframes$/i.test(rule.parent.name);
    if (winnerOf(rule.nodes, new RegExp(PALETTE_PAPER))) rule.remove();
    else if (!isKeyframe) fitRule(rule, { home: schemeAround(rule) ?? scheme, variables });
  }
  return { css: root.toString(), scheme };
}
