import { closer, type Rule } from '../parser.ts';
import { LINE_END } from './lists.ts';

export function headingRule(marks: RegExp, line: Rule['line']): Rule {
  return {
    name: 'heading',
    triggers: '!',
    line,
    nests: true,
    parse(parser, start) {
      const from = parser.source.skip(marks, start);
      const children = parser.parseUntil(from, LINE_END);
      return parser.add({
        type: 'heading',
        start,
        end: parser.position,
        tag: `h${Math.min(6, from - start)}`,
        children,
      });
    },
  };
}

const QUOTE_CLOSER = closer('<', /(?<=\n)<<<(?:\n|$)/y);

export const quoteBlock: Rule = {
  name: 'quoteBlock',
  triggers: '<',
  line: 'start',
  nests: true,
  parse(parser, start) {
    if (!parser.text.startsWith('<<<\n', start)) return false;
    const children = parser.parseUntil(start + 4, QUOTE_CLOSER);
    return parser.add({ type: 'quote', start, end: parser.position, children });
  },
};

const DASHES = /-{4,}(?:\n|$)/y;

export function dashesRule(line: Rule['line']): Rule {
  return {
    name: 'dashes',
    triggers: '-',
    line,
    parse(parser, start) {
      const end = parser.source.skip(DASHES, start);
      return end > start && parser.add({ type: 'rule', start, end });
    },
  };
}

/** The fences that are comments to a language, and the plain one. */
const FENCES = [
  { opener: '{{{\n', closing: /^\f*\}\}\}$/gm, language: undefined },
  { opener: '//{{{\n', closing: /^\f*\/\/\}\}\}$/gm, language: 'javascript' },
  { opener: '/*{{{*/\n', closing: /^\f*\/\*\}\}\}\*\/$/gm, language: 'css' },
  { opener: '<!--{{{-->\n', closing: /^\f*<!--\}\}\}-->$/gm, language: 'html' },
];

export const codeFence: Rule = {
  name: 'codeFence',
  triggers: '{/<',
  line: 'start',
  parse(parser, start) {
    const { text, source } = parser;
    const fence = FENCES.find(({ opener }) => text.startsWith(opener, start));
    if (!fence) return false;
    const from = start + fence.opener.length;
    const to = source.find(fence.closing, from);
    // The plain fence may yet close within a line. The others must not be read as italics or a dash.
    if (to === -1) return fence.language !== undefined && parser.keep(from - 1);
    const end = Math.min(source.endOfLine(to) + 1, text.length);
    return parser.add({ type: 'codeBlock', start, end, code: text.slice(from, to), language: fence.language });
  },
};

const PROSE_COMMENTS = [
  { opener: '/***\n', until: closer('*', /(?<=\n)\*\*\*\/(?:\n|$)/y) },
  { opener: '<!---\n', until: closer('-', /(?<=\n)--->(?:\n|$)/y) },
];

/** Text that is a comment to JavaScript, CSS or HTML, and is rendered all the same. */
export const proseComment: Rule = {
  name: 'proseComment',
  triggers: '/<',
  line: 'start',
  nests: true,
  parse(parser, start) {
    const comment = PROSE_COMMENTS.find(({ opener }) => parser.text.startsWith(opener, start));
    if (!comment) return false;
    const children = parser.parseUntil(start + comment.opener.length, comment.until);
    return parser.add({ type: 'group', start, end: parser.position, children });
  },
};

const SCRIPT_OPENER = /[ \t]*<\?(js|py)(?=\s)/y;
const SCRIPT_CLOSER = /\?>[ \t]*$/gm;

export const script: Rule = {
  name: 'script',
  // It may be indented in either dialect.
  triggers: '< \t',
  line: 'start',
  parse(parser, start) {
    const { text, source } = parser;
    const opener = source.match(SCRIPT_OPENER, start);
    if (!opener) return false;
    const to = source.find(SCRIPT_CLOSER, start);
    if (to === -1) {
      parser.report(start, {
        code: 'unclosed-script',
        message: `A <?${opener[1]} block never closes, and is shown as text.`,
        hint: 'End it with ?> at the end of a line.',
      });
      return false;
    }
    const code = text.slice(start + opener[0].length, to);
    const end = Math.min(source.endOfLine(to) + 1, text.length);
    return parser.add({ type: 'script', start, end, language: opener[1] === 'js' ? 'js' : 'py', code });
  },
};
