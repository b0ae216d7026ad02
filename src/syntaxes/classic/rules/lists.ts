import { closer, type Parser, type Rule } from '../parser.ts';
import type { List, ListItem, ListTag, SyntaxNode } from '../tree.ts';

export const LINE_END = closer('\n');

type Open<Node> = Node & { readonly start: number; end: number };

const listTagOf = (mark: string): ListTag => (mark === '#' ? 'ol' : mark === ';' || mark === ':' ? 'dl' : 'ul');
const itemTagOf = (mark: string): ListItem['tag'] => (mark === ';' ? 'dt' : mark === ':' ? 'dd' : 'li');

/** Opens a list inside the last item of the innermost one, which gets an empty item if it has none. */
function openList(stack: Open<List>[], tag: ListTag, start: number): void {
  const list: Open<List> = { type: 'list', start, end: start, tag, items: [] };
  const parent = stack.at(-1);
  if (parent?.items.length === 0) {
    parent.items.push({ tag: parent.tag === 'dl' ? 'dd' : 'li', children: [], isSkipped: true });
  }
  parent?.items.at(-1)?.children.push(list);
  stack.push(list);
}

/** The depth that a run of marks asks for, as far as the limit allows. */
function levelOf(parser: Parser, marks: string, start: number): number {
  if (marks.length <= parser.room) return marks.length;
  parser.refuseNesting(start);
  return parser.room;
}

/** The number of marks gives an item's level, and the last one its kind. `pattern` captures them. */
export function listRule(triggers: string, pattern: RegExp, line: Rule['line']): Rule {
  return {
    name: 'list',
    triggers,
    line,
    nests: true,
    parse(parser, start) {
      const { source } = parser;
      const stack: Open<List>[] = [];
      let previous: ListTag | undefined;
      let at = start;
      for (
        let match = source.match(pattern, at);
        match;
        match = source.isLineStart(at) ? source.match(pattern, at) : null
      ) {
        const [prefix, marks = ''] = match;
        const mark = marks.charAt(marks.length - 1);
        const tag = listTagOf(mark);
        const level = levelOf(parser, marks, start);
        if (level === 1 && stack[0] && stack[0].tag !== tag) break;
        const sibling = stack[level - 1];
        // On the way back up Classic keeps the kind of list, which is fine unless the item cannot stand in it.
        const isNewKind = level === stack.length ? tag !== previous : (tag === 'dl') !== (sibling?.tag === 'dl');
        stack.length = Math.min(stack.length, isNewKind ? level - 1 : level);
        while (stack.length < level) openList(stack, tag, at);
        const children = parser.parseUntil(at + prefix.length, LINE_END, level);
        stack.at(-1)?.items.push({ tag: itemTagOf(mark), children });
        previous = tag;
        at = parser.position;
        for (const list of stack) list.end = at;
      }
      return stack[0] !== undefined && parser.add(stack[0]);
    },
  };
}

const QUOTE_MARKS = />+/y;

export const quoteLines: Rule = {
  name: 'quoteLines',
  triggers: '>',
  line: 'start',
  nests: true,
  parse(parser, start) {
    const { source } = parser;
    const stack: Open<{ type: 'quote'; children: SyntaxNode[] }>[] = [];
    for (let at = start; source.isLineStart(at) && parser.text[at] === '>'; at = parser.position) {
      const from = source.skip(QUOTE_MARKS, at);
      const level = levelOf(parser, parser.text.slice(at, from), start);
      stack.length = Math.min(stack.length, level);
      while (stack.length < level) {
        const quote = { type: 'quote' as const, start: at, end: at, children: [] };
        stack.at(-1)?.children.push(quote);
        stack.push(quote);
      }
      const children = stack.at(-1)?.children ?? [];
      for (const node of parser.parseUntil(from, LINE_END, level)) children.push(node);
      children.push({ type: 'break', start: parser.closedAt, end: parser.position });
      for (const quote of stack) quote.end = parser.position;
    }
    return stack[0] !== undefined && parser.add(stack[0]);
  },
};
