// twikifier's links to other spaces: `@space`, `Word@space`, `[[Title]]@space` and `[[label|@@space]]`.
import type { Rule } from '../parser.ts';
import { readBrackets } from './links.ts';
import { patternRule } from './literals.ts';
import { ASCII_CAPITALS } from './wiki-words.ts';

/** A dot and a letter after the name make it an e-mail address. */
const SUFFIX = /@([a-zA-Z][a-zA-Z\d-]{0,61}[a-zA-Z\d])(?!-{0,61}[a-zA-Z\d]|\.[a-zA-Z])/y;
const IN_BRACKETS = /^@@([a-zA-Z][a-zA-Z\d-]*[a-zA-Z\d])$/;
const WORD_CHARACTER = /[a-zA-Z\d]/;
const CAPITALISED_WORD = /~?(?<![a-zA-Z\d])[A-Z][a-zA-Z\d]*/y;

const bracketedSpaceLink: Rule = {
  name: 'bracketedSpaceLink',
  triggers: '[',
  parse(parser, start) {
    const brackets = readBrackets(parser, start);
    if (!brackets) return false;
    const { label, target, end } = brackets;
    const [suffix, space] = parser.source.match(SUFFIX, end) ?? [];
    if (suffix && space) {
      return parser.add({ type: 'spaceLink', start, end: end + suffix.length, label, space, title: target ?? label });
    }
    const [, bare] = IN_BRACKETS.exec(target ?? label) ?? [];
    if (!bare) return false;
    return parser.add({ type: 'spaceLink', start, end, label: target ? label : bare, space: bare });
  },
};

/** Keeps a word before `@space` from being taken as a WikiWord. */
const wordBeforeSpace = patternRule(
  'wordBeforeSpace',
  `~${ASCII_CAPITALS}`,
  CAPITALISED_WORD,
  (parser, _start, end) => parser.source.match(SUFFIX, end) !== null && parser.keep(end),
);

const spaceLink: Rule = {
  name: 'spaceLink',
  triggers: '@',
  parse(parser, at) {
    const { text, textStart } = parser;
    const [suffix, space] = parser.source.match(SUFFIX, at) ?? [];
    if (!suffix || !space) return false;
    let start = at;
    while (start > textStart && WORD_CHARACTER.test(text.charAt(start - 1))) start--;
    const end = at + suffix.length;
    if (start > textStart && text[start - 1] === '~') return parser.drop(start - 1, start) && parser.keep(end);
    const title = text.slice(start, at) || undefined;
    return parser.add({ type: 'spaceLink', start, end, label: title ?? space, space, title });
  },
};

export const spaceRules: readonly Rule[] = [bracketedSpaceLink, wordBeforeSpace, spaceLink];
