// The rules that only WikklyText has.
import { parseWikklyCall, WIKKLY_CALL_START } from '../macros/parse-wikkly-call.ts';
import type { Parser, Rule } from '../parser.ts';
import type { SyntaxNode } from '../tree.ts';
import { linkTo, readBrackets } from './links.ts';
import { BRACES, COMMENT, enclosedRule, patternRule } from './literals.ts';
import { addCall } from './macro.ts';
import { ASCII_CAPITALS, addWikiWord } from './wiki-words.ts';

const SPACE = /\s+/y;
const BEFORE_CALL_OR_COMMENT = /\s+(?=<<[A-Za-z_]|\/%)/y;
/** Each of them costs a pass over the rest of the text. */
const MAX_UNCLOSED_CALLS = 10;

/** Drops white space, but not the newline that ends a list item or a heading. */
function dropSpace(parser: Parser, pattern: RegExp): true {
  const start = parser.position;
  const limit = parser.source.skip(pattern, start);
  let end = start;
  while (end < limit && parser.closerAt(end) === 0) end++;
  return parser.drop(start, end);
}

export const wikklyMacro: Rule = {
  name: 'macro',
  triggers: '<',
  parse(parser, start) {
    if (parser.unclosedCalls >= MAX_UNCLOSED_CALLS || !parser.source.match(WIKKLY_CALL_START, start)) return false;
    const call = parseWikklyCall(parser.source, start);
    if (call) return addCall(parser, call) && dropSpace(parser, BEFORE_CALL_OR_COMMENT);
    parser.unclosedCalls++;
    const rest = parser.unclosedCalls < MAX_UNCLOSED_CALLS ? '' : ' So are all later calls.';
    parser.report(start, {
      code: 'unclosed-macro',
      message: `A macro call never closes or is nested too deeply, and is shown as text.${rest}`,
      hint: 'Add the missing >>, or look for a lone quote or apostrophe in it.',
    });
    return parser.keep(start + 2);
  },
};

/** A comment takes with it the spaces before it and all white space after it. */
export const wikklyComment = enclosedRule('comment', COMMENT, (parser, _content, start, end) => {
  let from = start;
  while (from > parser.textStart && /[ \t]/.test(parser.text.charAt(from - 1))) from--;
  return parser.drop(from, end) && dropSpace(parser, SPACE);
});

const BLANK_LINES = /\n(?:[ \t]*\n)/y;

export const reflowedNewline: Rule = {
  name: 'newline',
  triggers: '\n',
  parse(parser, start) {
    const end = parser.source.skip(BLANK_LINES, start);
    if (end === start) return parser.add({ type: 'newline', start, end: start + 1 });
    parser.add({ type: 'break', start, end: start + 1 });
    return parser.add({ type: 'break', start: start + 1, end });
  },
};

const drop = (parser: Parser, start: number, end: number): true => parser.drop(start, end);

export const dotLine: Rule = { ...patternRule('dotLine', '.', /\.[ \t]*(?:\n|$)/y, drop), line: 'indented' };

const INVISIBLE = /&#(?:x200b|DeleteMe);/gi;

/** These break up what would be markup, even inside code. */
export function withoutInvisibles(text: string): string {
  return text.replace(INVISIBLE, '');
}

export const invisible = patternRule('invisible', '&', new RegExp(INVISIBLE, 'iy'), drop);

export const wikklyCode = enclosedRule('code', BRACES, (parser, code, start, end) =>
  code.includes('\n')
    ? parser.add({ type: 'codeBlock', start, end, code: code.replace(/^[ \t]*\n/, '') })
    : parser.add({ type: 'code', start, end, code }),
);

export const nowiki = enclosedRule(
  'rawText',
  { triggers: '<', opener: /<nowiki>/iy, closing: /<\/nowiki>/i },
  (parser, content, start, end) => {
    let at = start + '<nowiki>'.length;
    const children = content.split(/(\n)/).map((text): SyntaxNode => {
      const position = { start: at, end: at + text.length };
      at += text.length;
      return text === '\n'
        ? { type: 'break', ...position }
        : { type: 'text', ...position, text: withoutInvisibles(text) };
    });
    return parser.add({ type: 'group', start, end, children });
  },
);

const ADDRESS = /^(?:[a-z]+:\/\/|mailto:)\S+$/;

/** `[[#name]]` defines an anchor, and `[[address]]` needs no label. */
export const wikklyLink: Rule = {
  name: 'bracketLink',
  triggers: '[',
  parse(parser, start) {
    const brackets = readBrackets(parser, start);
    if (!brackets) return false;
    const { label, target, end } = brackets;
    if (target === undefined && /^#./.test(label))
      return parser.add({ type: 'anchor', start, end, name: label.slice(1) });
    const isAddress = target === undefined && ADDRESS.test(label);
    return linkTo(parser, start, isAddress ? { label, target: label, end } : brackets);
  },
};

const WORD = /[A-Z][a-z]+[A-Z][A-Za-z]+/y;

export const wikklyWord: Rule = {
  name: 'wikiWord',
  triggers: `~${ASCII_CAPITALS}`,
  parse(parser, at) {
    const isEscaped = parser.text[at] === '~';
    if (!isEscaped && at > parser.textStart && /\S/.test(parser.text.charAt(at - 1))) return false;
    const start = isEscaped ? at + 1 : at;
    const end = parser.source.skip(WORD, start);
    if (end === start) return false;
    return isEscaped ? parser.drop(at, start) && parser.keep(end) : addWikiWord(parser, start, end);
  },
};
