import type { SourceText } from '../source.ts';

const PROPERTY = /([\w-]+)([:(])/y;
/** WikklyText allows spaces round the name. */
const SPACED_PROPERTY = /[ \t]*([\w-]+)[ \t]*([:(])/y;
const VALUE_END = /[;|\n]|@@/g;
const BRACKET_END = /[)|\n]|@@/g;

/** A browser drops what is not CSS. Here it stays text, so that `Note: water daily; …` keeps its words. */
const CSS_PROPERTY = new RegExp(
  `^(?:-\\w+-.+|--.+|(?:${`align animation aspect-ratio background border bottom box break caption-side clear clip color
  column columns cursor direction display empty-cells filter flex float font gap grid height hyphens inset justify left
  letter-spacing line list-style margin max min object opacity outline overflow padding page-break position right
  tab-size table-layout text top transform transition unicode-bidi user-select vertical-align visibility white-space
  width word writing-mode z-index zoom`.replace(/\s+/g, '|')})(?:-[a-z-]+)?)$`,
);
/** These only start the names of properties. */
const MERE_PREFIX = /^(?:align|box|break|column|justify|line|max|min|object|text|word)$/;

interface Declaration {
  readonly css: string | undefined;
  readonly end: number;
}

/** `name:value;` or `name(value):`. */
function readDeclaration(source: SourceText, at: number, pattern: RegExp): Declaration | undefined {
  const [opening, name = '', mark] = source.match(pattern, at) ?? [];
  if (!opening) return undefined;
  const from = at + opening.length;
  const to = source.find(mark === ':' ? VALUE_END : BRACKET_END, from);
  const ending = mark === ':' ? ';' : '):';
  if (to <= from || !source.text.startsWith(ending, to)) return undefined;
  const property =
    name === 'bgcolor'
      ? 'background-color'
      : name.replace(/(?<=[a-z])[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  const isCss = CSS_PROPERTY.test(property) && !MERE_PREFIX.test(property);
  return { css: isCss ? `${property}:${source.text.slice(from, to).trim()}` : undefined, end: to + ending.length };
}

/** The CSS at the start of a cell or of `@@…@@`, and where the text after it starts. */
export function readStyle(
  source: SourceText,
  start: number,
  allowsSpaces = false,
): { style: string | undefined; end: number } {
  const read = (at: number) => readDeclaration(source, at, allowsSpaces ? SPACED_PROPERTY : PROPERTY);
  let style: string | undefined;
  let end = start;
  for (let next = read(end); next; next = read(end)) {
    // A misspelt property is passed over when a real one follows it.
    const known = next.css ? next : read(next.end);
    if (!known?.css) break;
    style = style ? `${style};${known.css}` : known.css;
    end = known.end;
  }
  return { style, end };
}
