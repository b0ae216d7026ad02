import { cached } from '../../model/cached.ts';
import { decodeAttribute } from '../../model/html.ts';
import { parseColour, type Scheme } from './colour.ts';
import { type Declarations, fitColours, INK_ON_PANEL } from './declarations.ts';
import { fitStylesheet } from './stylesheet.ts';

const STYLE_ELEMENT = /(<style\b[^>]*>)([\s\S]*?)(?=<\/style>)/g;
const TAG = /<([a-z][\w-]*)((?: [^\s=>]+(?:="[^"]*")?)+)/g;
const ATTRIBUTE = / ([^\s=]+)="([^"]*)"/g;
const SIGN_OF_COLOUR = / (?:(?:bg)?color="|style="[^"]*(?:color|background))/i;
/** A value may come from untrusted text, so only what can neither end its rule nor load anything is copied. */
const UNSAFE = /[^\w\s#,.%/*+()-]|\/\*|url\(|image/i;

/** HTML whose `<style>` elements keep text readable in both schemes. */
export function withFittedStyles(html: string, home: Scheme): string {
  if (!html.includes('<style')) return html;
  return html.replace(STYLE_ELEMENT, (_markup, start: string, css: string) => start + fitStylesheet(css, home).css);
}

function valueIn(style: string, property: string): string | undefined {
  const found = [...style.matchAll(new RegExp(`(?:^|;)\\s*${property}\\s*:([^;!]*)`, 'gi'))];
  return found.at(-1)?.[1]?.trim() || undefined;
}

/** The text colour and background that an attribute gives. */
function coloursOf(tag: string, name: string, value: string): [ink?: string, background?: string] {
  // These older attributes take hexadecimal without its sign.
  const bare = (): string | undefined => [value, `#${value}`].find(parseColour);
  if (name === 'bgcolor' && /^t(?:able|head|body|foot|[rdh])$/.test(tag)) return [undefined, bare()];
  if (name === 'color' && tag === 'font') return [bare()];
  if (name !== 'style' || valueIn(value, 'color-scheme')) return [];
  const style = value.replace(/url\([^)]*\)/gi, 'url()');
  const layers = [valueIn(style, 'background(?:-color)?'), valueIn(style, 'background-image')];
  return [valueIn(style, 'color'), layers.filter((layer) => layer && layer !== 'none').join(' ') || undefined];
}

function isPlain(value: string): boolean {
  let depth = 0;
  for (const sign of value) if ((sign === '(' && ++depth > 9) || (sign === ')' && --depth < 0)) return false;
  return depth === 0 && !UNSAFE.test(value);
}

function blockOf(declarations: Declarations, weight: string): string {
  return Object.entries(declarations)
    .flatMap(([property, value]) => (isPlain(value) ? `${property}:${value}${weight}` : []))
    .join(';');
}

/**
 * The CSS that keeps the colours in some HTML's attributes readable in both schemes. It picks elements by those
 * attributes, so that the markup stays as its author wrote it.
 */
export function rulesForAttributes(html: string, home: Scheme): string {
  if (!SIGN_OF_COLOUR.test(html)) return '';
  const seen = new Set<string>();
  const selectorsByBlock = new Map<string, string[]>();
  const add = (selector: string, block: string): unknown =>
    block && cached(selectorsByBlock, block, () => []).push(selector);
  for (const [, tag = '', attributes = ''] of html.matchAll(TAG)) {
    for (const [attribute, name = '', written = ''] of attributes.matchAll(ATTRIBUTE)) {
      if (!SIGN_OF_COLOUR.test(attribute) || seen.has(attribute)) continue;
      const value = decodeAttribute(written);
      const [ink, background] = coloursOf(tag, name, value);
      if (!ink && !background) continue;
      seen.add(attribute);
      const fitted = fitColours(ink, background, { home, isFixed: true });
      const escaped = value.replace(/["\\<\p{Cc}]/gu, (sign) => `\\${sign.charCodeAt(0).toString(16)} `);
      const selector = `[${name}="${escaped}"]`;
      const declarations = { ...fitted.ink, ...fitted.ground };
      // A style attribute outweighs every rule, and the older attributes none.
      if (name === 'style') add(selector, blockOf(declarations, '!important'));
      else add(`:where(${selector})`, blockOf(declarations, ''));
      if (fitted.isPanel && !ink) add(`:where(${selector})`, INK_ON_PANEL);
    }
  }
  return Array.from(selectorsByBlock, ([block, selectors]) => `${selectors.join(',')}{${block}}`).join('');
}
