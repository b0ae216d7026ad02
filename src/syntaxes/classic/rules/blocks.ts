import type { Closer } from '../parser.ts';
import { closer, type Rule } from '../parser.ts';
import { nestingRule } from './formats.ts';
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
      const tag = `h${Math.min(6, from - start)}`;
      return parser.add({ type: 'heading', start, end: parser.position, tag, children });
    },
  };
}

/** Markup between two lines that hold only a mark. */
function blockRule(name: string, type: 'quote' | 'group', opener: string, until: Closer): Rule {
  const rule = nestingRule(name, `${opener}\n`, until, (start, end, children) => ({ type, start, end, children }));
  return { ...rule, line: 'start' };
}

export const quoteBlock = blockRule('quoteBlock', 'quote', '<<<', closer('<', /(?<=\n)<<<(?:\n|$)/y));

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

/** Text that is a comment to JavaScript, CSS or HTML, and is rendered all the same. */
export const proseComments: readonly Rule[] = [
  blockRule('scriptProse', 'group', '/***', closer('*', /(?<=\n)\*\*\*\/(?:\n|$)/y)),
  blockRule('htmlProse', 'group', '<!---', closer('-', /(?<=\n)--->(?:\n|$)/y)),
];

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
