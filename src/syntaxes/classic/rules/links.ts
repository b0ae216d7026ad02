import type { Parser, Rule } from '../parser.ts';
import type { Target } from '../tree.ts';

export const CLASSIC_SCHEMES = ['file', 'http', 'https', 'mailto', 'ftp', 'irc', 'news', 'data'];

export interface Brackets {
  readonly label: string;
  /** What follows the bar. */
  readonly target: string | undefined;
  readonly end: number;
}

/** `[[label]]` or `[[label|target]]`, within one line. */
export function readBrackets({ text, source }: Parser, start: number): Brackets | undefined {
  if (!text.startsWith('[[', start)) return undefined;
  const to = source.find(']]', start + 2);
  if (to <= start + 2 || source.endOfLine(start) < to) return undefined;
  const inside = text.slice(start + 2, to);
  const bar = inside.indexOf('|');
  if (bar === -1) return { label: inside, target: undefined, end: to + 2 };
  return { label: inside.slice(0, bar), target: inside.slice(bar + 1) || undefined, end: to + 2 };
}

export function linkTo(parser: Parser, start: number, { label, target, end }: Brackets): true {
  const isTiddler = target === undefined || target.startsWith('~');
  const name = (isTiddler ? target?.slice(1) || label : target).trim();
  if (!name) return parser.keep(end);
  return parser.add({ type: 'link', start, end, label, target: { kind: isTiddler ? 'tiddler' : 'guess', name } });
}

export const bracketLink: Rule = {
  name: 'bracketLink',
  triggers: '[',
  parse(parser, start) {
    const brackets = readBrackets(parser, start);
    return brackets !== undefined && linkTo(parser, start, brackets);
  },
};

const IMAGE_OPENER = /\[([<>]?)img\[/iy;
const IMAGE_SOURCE_END = /[[\]|]/g;

export const image: Rule = {
  name: 'image',
  triggers: '[',
  parse(parser, start) {
    const { text, source } = parser;
    const opener = source.match(IMAGE_OPENER, start);
    if (!opener) return false;
    const from = start + opener[0].length;
    const to = source.find(']', from);
    const bar = source.find('|', from);
    const sourceStart = bar > from && bar < to ? bar + 1 : from;
    if (to <= sourceStart || source.find(IMAGE_SOURCE_END, sourceStart) !== to) return false;
    const last = text[to + 1] === '[' ? source.find(']', to + 1) : to;
    if (last === -1 || text[last + 1] !== ']') return false;
    const name = text.slice(to + 2, Math.max(last, to + 2)).trim();
    const target: Target | undefined = name ? { kind: 'guess', name } : undefined;
    const tooltip = text.slice(from, Math.max(from, sourceStart - 1)) || undefined;
    const float = opener[1] ? (opener[1] === '<' ? 'left' : 'right') : undefined;
    const src = text.slice(sourceStart, to).trim();
    return parser.add({ type: 'image', start, end: last + 2, src, tooltip, float, target });
  },
};

/** A bare address. It is found at its colon, and ends with its last letter, digit, slash or square bracket. */
export function urlRule(schemes: readonly string[], stop: RegExp): Rule {
  return {
    name: 'url',
    triggers: ':',
    parse(parser, colon) {
      const { text } = parser;
      const scheme = schemes.find((name) => colon - name.length >= parser.textStart && text.endsWith(name, colon));
      if (!scheme) return false;
      let end = -1;
      // The slashes after the scheme do not close italics.
      const from = colon + (text.startsWith('//', colon + 1) ? 3 : 1);
      for (let at = from; at < text.length && !stop.test(text.charAt(at)) && parser.closerAt(at) === 0; at++) {
        if ((at === colon + 1 ? /\w/ : /[\w/[\]]/).test(text.charAt(at))) end = at + 1;
      }
      if (end === -1 && from > colon + 1) end = from;
      if (end === -1) return false;
      const start = colon - scheme.length;
      const name = text.slice(start, end);
      return parser.add({ type: 'link', start, end, label: name, target: { kind: 'url', name } });
    },
  };
}
