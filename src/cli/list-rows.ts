import type { Bag } from '../model/bag.ts';
import { plainTextOf } from '../model/html.ts';
import { hasPage, type WikiTiddler } from '../model/tiddler.ts';
import type { Registry } from '../plugin-api/registry.ts';
import { describeFilter } from '../select/explain.ts';
import type { Resolution } from '../select/resolver.ts';
import { roleOnceLinked } from '../select/roles.ts';
import { countOf, neutralise, print } from './terminal.ts';

export type Row = readonly string[];

/** One long title should not push every other row's columns off the screen. */
const MAX_COLUMN_WIDTH = 60;

/** Prints aligned columns on a terminal, and tab-separated ones for other programs. */
export function printRows(rows: readonly Row[]): void {
  const table = rows.map((row) => row.map(neutralise));
  const widths: number[] = [];
  for (const row of table) {
    for (const [column, cell] of row.entries()) {
      widths[column] = Math.max(widths[column] ?? 0, Math.min(cell.length, MAX_COLUMN_WIDTH));
    }
  }
  const aligned = (row: Row): string => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  ');
  if (table.length > 0)
    print(table.map((row) => (process.stdout.isTTY ? aligned(row) : row.join('\t')).trimEnd()).join('\n'));
}

export function tiddlerRow(tiddler: WikiTiddler, marks: readonly string[] = []): Row {
  const { title, bag, trusted, onlyIfLinked } = tiddler;
  const role = onlyIfLinked ? roleOnceLinked(tiddler) : tiddler.role;
  return [
    title,
    bag,
    [role !== 'page' && role, onlyIfLinked && 'if linked', !trusted && 'untrusted', ...marks]
      .filter(Boolean)
      .join(', '),
  ];
}

export function bagRows(bags: readonly Bag[]): Row[] {
  return bags.map(({ name, tiddlers, wikitext, policy, description }) => [
    name,
    countOf(tiddlers.length, 'tiddler'),
    wikitext,
    `read: ${policy.read?.join(', ') || 'everyone'}`,
    `accept: ${policy.accept?.join(', ') || 'everyone'}`,
    plainTextOf(description),
  ]);
}

/** A recipe, then its lines. */
export function recipeRows({ recipe, tiddlers, layers }: Resolution): Row[] {
  const { name, path, as, lines, publish, description } = recipe;
  const user = [as.name, ...as.roles.map((role) => `R:${role}`)].join(' ');
  const pages = countOf(tiddlers.filter(hasPage).length, 'page');
  return [
    [name, path ? `/${path}/` : '/', pages, `as ${user}`, plainTextOf(description)],
    ...lines.map(({ bag, filter }) => {
      const isUnreadable = layers.unreadable.some((unreadable) => unreadable.name === bag);
      return [`  ${bag}`, describeFilter(filter ?? ''), isUnreadable ? 'unreadable' : ''];
    }),
    ...(publish ? [['  publish:', describeFilter(publish)]] : []),
  ];
}

export function classicPluginRows({ title, macros }: { title: string; macros: readonly string[] }): Row[] {
  return [[title, 'systemConfig'], ...(macros.length > 0 ? [['  macros', macros.join(', ')]] : [])];
}

/** Each plugin in the order of loading, then what it adds. */
export function pluginRows({ plugins }: Registry): Row[] {
  const namesIn = (value: unknown): string => {
    if (Array.isArray(value)) return String(value.length);
    return typeof value === 'object' && value ? Object.keys(value).join(', ') : 'yes';
  };
  return plugins.flatMap(({ name, ...parts }) => [
    [name],
    ...Object.entries(parts).flatMap(([kind, value]) =>
      value && namesIn(value) ? [[`  ${kind}`, namesIn(value)]] : [],
    ),
  ]);
}
