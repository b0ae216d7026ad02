import type { Parser, Rule } from '../parser.ts';

function range(first: number, last: number): string {
  return String.fromCharCode(...Array.from({ length: last - first + 1 }, (_, index) => first + index));
}

export const ASCII_CAPITALS = range(0x41, 0x5a);
const CAPITALS = `${ASCII_CAPITALS}${range(0xc0, 0xde)}ŐŰ`;
const SMALL_LETTERS = `${range(0x61, 0x7a)}0123456789${range(0xdf, 0xff)}őű`;

const CAPITAL = 1;
const SMALL = 2;
/** These count as small letters within a word, but do not join it to the word before. */
const JOINER = 4;
const KINDS = new Uint8Array(0x180);
for (const [letters, kind] of [
  [CAPITALS, CAPITAL],
  [SMALL_LETTERS, SMALL],
  ['_-', JOINER],
] as const) {
  for (const letter of letters) KINDS[letter.charCodeAt(0)] = kind;
}

function kindAt(text: string, at: number): number {
  const code = text.charCodeAt(at);
  return code < KINDS.length ? (KINDS[code] as number) : 0;
}

function skipLetters(parser: Parser, from: number, kinds: number): number {
  let at = from;
  for (let kind = kindAt(parser.text, at); kind & kinds; kind = kindAt(parser.text, ++at)) {
    if (kind === JOINER && parser.closerAt(at) > 0) break;
  }
  return at;
}

/** Capitals, small letters and a capital with any letters after it; or several capitals and small letters. */
function endOfWikiWord(parser: Parser, start: number, afterCapitals: number): number | undefined {
  const afterSmall = skipLetters(parser, afterCapitals, SMALL | JOINER);
  if (afterCapitals === start || afterSmall === afterCapitals) return undefined;
  if (kindAt(parser.text, afterSmall) === CAPITAL) return skipLetters(parser, afterSmall, CAPITAL | SMALL | JOINER);
  return afterCapitals - start > 1 ? afterSmall : undefined;
}

export function addWikiWord(parser: Parser, start: number, end: number): true {
  const name = parser.text.slice(start, end);
  return parser.add({ type: 'link', start, end, label: name, target: { kind: 'word', name } });
}

export const wikiWord: Rule = {
  name: 'wikiWord',
  triggers: `~${CAPITALS}`,
  parse(parser, at) {
    const isEscaped = parser.text[at] === '~';
    const start = isEscaped ? at + 1 : at;
    const afterCapitals = skipLetters(parser, start, CAPITAL);
    const end = endOfWikiWord(parser, start, afterCapitals);
    // No word starts later in these capitals either.
    if (end === undefined) return !isEscaped && parser.keep(afterCapitals);
    if (isEscaped) return parser.drop(at, start) && parser.keep(end);
    return kindAt(parser.text, at - 1) & (CAPITAL | SMALL) ? parser.keep(end) : addWikiWord(parser, start, end);
  },
};
