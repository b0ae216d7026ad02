import type { Closer } from '../parser.ts';
import { closer, type Parser, type Rule } from '../parser.ts';
import type { SyntaxNode } from '../tree.ts';
import { readStyle } from './styles.ts';

/** Markup between an opener and a closer. As in Classic, one that is never closed runs to the end. */
export function nestingRule(
  name: string,
  opener: string,
  until: Closer,
  nodeOf: (start: number, end: number, children: SyntaxNode[]) => SyntaxNode,
): Rule {
  return {
    name,
    triggers: opener.charAt(0),
    nests: true,
    parse(parser, start) {
      if (!parser.text.startsWith(opener, start)) return false;
      const children = parser.parseUntil(start + opener.length, until);
      return parser.add(nodeOf(start, parser.position, children));
    },
  };
}

const formatRule = (name: string, mark: string, tag: string): Rule =>
  nestingRule(name, mark, closer(mark), (start, end, children) => ({ type: 'format', start, end, tag, children }));

export const characterFormats: readonly Rule[] = [
  formatRule('bold', "''", 'strong'),
  formatRule('italic', '//', 'em'),
  formatRule('underline', '__', 'u'),
  formatRule('superscript', '^^', 'sup'),
  formatRule('subscript', '~~', 'sub'),
  formatRule('strike', '--', 's'),
];

export function isSpaceOrEnd({ text }: Parser, at: number): boolean {
  return !/\S/.test(text.charAt(at));
}

/** Two hyphens where they do not start a strike-through. */
export function dashRule(isDash: (parser: Parser, start: number) => boolean): Rule {
  return {
    name: 'dash',
    triggers: '-',
    parse: (parser, start) =>
      parser.text.startsWith('--', start) &&
      isDash(parser, start) &&
      parser.add({ type: 'text', start, end: start + 2, text: '—' }),
  };
}

const STYLE_CLOSER = closer('@@');

/** `@@color:red;text@@`, or `@@marked text@@`. WikklyText allows spaces in the CSS. */
export const styledRule = ({ allowsSpaces = false } = {}): Rule => ({
  name: 'styled',
  triggers: '@',
  nests: true,
  parse(parser, start) {
    if (!parser.text.startsWith('@@', start)) return false;
    const { style, end: from } = readStyle(parser.source, start + 2, allowsSpaces);
    const children = parser.parseUntil(from, STYLE_CLOSER);
    const end = parser.position;
    return parser.add(
      style ? { type: 'span', start, end, style, children } : { type: 'format', start, end, tag: 'mark', children },
    );
  },
});

const CLASS_CLOSER = closer('}}}');

/** `{{name{…}}}`. `opener` captures the names, and a newline that makes it a block. */
export function classRule(opener: RegExp, prefix = ''): Rule {
  return {
    name: 'class',
    triggers: '{',
    nests: true,
    parse(parser, start) {
      const [opening, names = '', newline] = parser.source.match(opener, start) ?? [];
      if (!opening || !names.trim()) return false;
      const children = parser.parseUntil(start + opening.length, CLASS_CLOSER);
      const className = prefix + names.trim().replace(/\s+/g, ' ');
      return parser.add({ type: newline ? 'division' : 'span', start, end: parser.position, className, children });
    },
  };
}
