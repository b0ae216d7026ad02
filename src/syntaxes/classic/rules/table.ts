import { closer, INDENT, type Parser, type Rule } from '../parser.ts';
import type { Cell, SyntaxNode, Table } from '../tree.ts';
import { readStyle } from './styles.ts';

const ROW_END = /\|[fhck]?(?:\n|$)/y;
const CELL = /\|[^\n|]*\|/y;
const SPACES = / +/y;
const CELL_CLOSER = closer('|');
const CAPTION_CLOSER = closer('|', ROW_END);
const SECTIONS = { '': 'tbody', h: 'thead', f: 'tfoot' } as const;

type RowKind = keyof typeof SECTIONS | 'c' | 'k';

/** The letter after the last bar, if the line at this offset is a row. */
function rowKindAt({ text, source }: Parser, at: number): RowKind | undefined {
  if (text[at] !== '|') return undefined;
  const end = source.endOfLine(at);
  const ending = /\|([fhck]?)$/.exec(text.slice(Math.max(at + 1, end - 2), end));
  return ending?.[1] as RowKind | undefined;
}

function parseCell(parser: Parser, start: number, columns: number, kind: RowKind, isWikkly: boolean): Cell {
  const { text, source } = parser;
  const { style, end } = readStyle(source, start, isWikkly);
  const afterSpaces = source.skip(SPACES, end);
  const isMarked = text[afterSpaces] === '!';
  const children = parser.parseUntil(afterSpaces + (isMarked ? 1 : 0), CELL_CLOSER, 2);
  const hasSpaceAfter = trimEnd(children, parser);
  const hasSpaceBefore = afterSpaces > end;
  const align = hasSpaceBefore ? (hasSpaceAfter ? 'center' : 'right') : hasSpaceAfter && 'left';
  const css = [align && `text-align:${align}`, style].filter(Boolean).join(';');
  return { tag: isMarked || kind === 'h' ? 'th' : 'td', style: css || undefined, children, columns, rows: 1 };
}

/** Removes the spaces before a cell's closing bar, and says whether there were any. */
function trimEnd(children: SyntaxNode[], { text, closedAt }: Parser): boolean {
  const last = children.at(-1);
  if (last?.type !== 'text' || text[closedAt] !== '|' || text[closedAt - 1] !== ' ') return false;
  let length = last.text.length;
  while (last.text[length - 1] === ' ') length--;
  children[children.length - 1] = { ...last, text: last.text.slice(0, length) };
  return true;
}

/** `above` holds the last cell of each column, for `~` to stretch. */
function parseRow(parser: Parser, start: number, kind: RowKind, above: Cell[], isWikkly: boolean): Cell[] {
  const { text, source } = parser;
  const cells: Cell[] = [];
  let columns = 1;
  let at = start;
  for (let column = 0; source.skip(CELL, at) > at; column++) {
    if (text.startsWith('|>|', at)) {
      columns++;
      at += 2;
    } else if (text.startsWith('|~|', at)) {
      const cell = above[column];
      if (cell) {
        cell.rows++;
        if (columns > 1) cell.columns = columns;
        columns = 1;
      }
      at += 2;
    } else {
      const cell = parseCell(parser, at + 1, columns, kind, isWikkly);
      cells.push(cell);
      above[column] = cell;
      columns = 1;
      at = parser.closedAt;
    }
  }
  const last = cells.at(-1);
  if (last && columns > 1) last.columns = columns;
  parser.position = source.skip(ROW_END, at);
  return cells;
}

function parseLine(parser: Parser, at: number, kind: RowKind, table: Table, above: Cell[], isWikkly: boolean): void {
  if (kind === 'k') {
    const end = parser.source.endOfLine(at);
    table.className = parser.text.slice(at + 1, end - 2);
    parser.position = Math.min(end + 1, parser.text.length);
  } else if (kind === 'c') {
    table.caption ??= { isBelow: table.sections.length > 0, lines: [] };
    table.caption.lines.push(parser.parseUntil(at + 1, CAPTION_CLOSER, 2));
  } else {
    const tag = SECTIONS[kind];
    if (table.sections.at(-1)?.tag !== tag) table.sections.push({ tag, rows: [] });
    table.sections.at(-1)?.rows.push(parseRow(parser, at, kind, above, isWikkly));
  }
}

/** Whether the markup around a table ends within its first row, which makes that row no row. */
function isCutShort(parser: Parser, start: number): boolean {
  const end = parser.source.endOfLine(start);
  for (let at = start; at < end; at++) if (parser.closerAt(at) > 0) return true;
  return false;
}

/** WikklyText is the dialect that allows an indent before a row, and spaces in a cell's CSS. */
export function tableRule(line: Rule['line']): Rule {
  const isWikkly = line === 'indented';
  return {
    name: 'table',
    triggers: '|',
    line,
    nests: true,
    parse(parser, start) {
      let kind = rowKindAt(parser, start);
      if (kind === undefined || isCutShort(parser, start)) return false;
      const table: Table = { type: 'table', sections: [] };
      const above: Cell[] = [];
      for (let at = start; kind !== undefined; ) {
        parseLine(parser, at, kind, table, above, isWikkly);
        const { position, source } = parser;
        at = isWikkly ? source.skip(INDENT, position) : position;
        kind = source.isLineStart(position) ? rowKindAt(parser, at) : undefined;
      }
      return parser.add({ ...table, start, end: parser.position });
    },
  };
}
