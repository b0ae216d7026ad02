import { decodeHtml } from '../../../model/html.ts';
import type { Parser, Rule } from '../parser.ts';
import type { Needle } from '../source.ts';

/** Text between an opener and a closer in which nothing is markup. An opener that is never closed stays as text. */
export function enclosedRule(
  name: string,
  { triggers, opener, closing }: { triggers: string; opener: RegExp; closing: RegExp },
  consume: (parser: Parser, content: string, start: number, end: number) => true,
): Rule {
  const needle: Needle = new RegExp(closing, `${closing.flags}g`);
  const atCloser = new RegExp(closing, `${closing.flags}y`);
  return {
    name,
    triggers,
    parse(parser, start) {
      const { source } = parser;
      const from = source.skip(opener, start);
      if (from === start) return false;
      const to = source.find(needle, from);
      if (to === -1) return parser.keep(from);
      return consume(parser, parser.text.slice(from, to), start, source.skip(atCloser, to));
    },
  };
}

export const BRACES = { triggers: '{', opener: /\{\{\{/y, closing: /\}\}\}/ };
export const COMMENT = { triggers: '/', opener: /\/%/y, closing: /%\// };

export const code = enclosedRule('code', BRACES, (parser, content, start, end) =>
  // This is a fence whose closer does not have a line to itself.
  content.startsWith('\n') && parser.source.isLineStart(start)
    ? parser.add({ type: 'codeBlock', start, end, code: content.slice(1) })
    : parser.add({ type: 'code', start, end, code: content }),
);

export const comment = enclosedRule('comment', COMMENT, (parser, _content, start, end) => parser.drop(start, end));

export const html = enclosedRule(
  'html',
  { triggers: '<', opener: /<html>/iy, closing: /<\/html>/i },
  (parser, content, start, end) => parser.add({ type: 'html', start, end, html: content }),
);

export const rawText = enclosedRule(
  'rawText',
  { triggers: '"<', opener: /"""|<nowiki>/y, closing: /"""|<\/nowiki>/ },
  (parser, text, start, end) => parser.add({ type: 'text', start, end, text }),
);

/** Markup that is one match of a sticky pattern. */
export function patternRule(
  name: string,
  triggers: string,
  pattern: RegExp,
  consume: (parser: Parser, start: number, end: number) => boolean,
): Rule {
  return {
    name,
    triggers,
    parse(parser, start) {
      const end = parser.source.skip(pattern, start);
      return end > start && consume(parser, start, end);
    },
  };
}

export const entityRule = (pattern: RegExp): Rule =>
  patternRule('entity', '&', pattern, (parser, start, end) =>
    parser.add({ type: 'text', start, end, text: decodeHtml(parser.text.slice(start, end)) }),
  );

export const newline: Rule = {
  name: 'newline',
  triggers: '\n',
  parse: (parser, start) => parser.add({ type: 'break', start, end: start + 1 }),
};

export const breakTagRule = (pattern: RegExp): Rule =>
  patternRule('breakTag', '<', pattern, (parser, start, end) => parser.add({ type: 'break', start, end }));

const addRule = (parser: Parser, start: number, end: number): true => parser.add({ type: 'rule', start, end });

export const ruleTag = patternRule('ruleTag', '<', /<hr ?\/?>/y, addRule);
export const dashes: Rule = { ...patternRule('dashes', '-', /-{4,}(?:\n|$)/y, addRule), line: 'start' };
