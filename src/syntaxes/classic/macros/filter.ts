import { compareText } from '../../../model/order.ts';
import { fieldOf, type WikiTiddler } from '../../../model/tiddler.ts';
import type { Wiki } from '../../../plugin-api/wiki.ts';
import { standIn } from './passage.ts';

const STEP = /([^\s[\]]+)|\[([ \w.-]+)\[([^\]]{1,1000})\]\]|\[\[([^\]]{1,1000})\]\]/g;

/** Whether every bracket belongs to a step. Classic reads the words of any other as titles. */
export function isClassicFilter(filter: string): boolean {
  return !/[[\]]/.test(filter.replace(STEP, ''));
}

/** Runs one of Classic's filters. Each step adds tiddlers to the list so far, sorts it or shortens it. */
export function runClassicFilter(wiki: Wiki, filter: string): WikiTiddler[] {
  let results = new Map<string, WikiTiddler>();
  const add = (tiddlers: readonly WikiTiddler[]): void => {
    for (const tiddler of tiddlers) if (tiddler.role !== 'unlisted') results.set(tiddler.title, tiddler);
  };
  for (const [, word, operator = '', operand = '', bracketed] of filter.matchAll(STEP)) {
    const title = word ?? bracketed;
    if (title !== undefined) add([wiki.get(title) ?? standIn(title)]);
    else if (operator === 'tag') add(sortTiddlers(wiki.tagged(operand), 'title'));
    else if (operator === 'sort' || operator === 'limit') {
      const sofar = [...results.values()];
      results = new Map();
      add(operator === 'sort' ? sortTiddlers(sofar, operand) : sofar.slice(0, Number.parseInt(operand, 10)));
    } else {
      const matches = wiki.all().filter((tiddler) => fieldOf(tiddler, operator) === operand);
      add(sortTiddlers(matches, 'title'));
    }
  }
  return [...results.values()];
}

/** A stable sort by a field, which may have `-` or `+` before it. Titles are compared without regard to case. */
export function sortTiddlers(tiddlers: readonly WikiTiddler[], order: string): WikiTiddler[] {
  const field = order.replace(/^[-+]/, '');
  const direction = order.startsWith('-') ? -1 : 1;
  return tiddlers
    .map((tiddler) => ({ tiddler, key: field === 'title' ? tiddler.title.toLowerCase() : valueIn(tiddler, field) }))
    .sort((a, b) => direction * compareText(a.key, b.key))
    .map(({ tiddler }) => tiddler);
}

/** A field's value. As in Classic, a tiddler that was never changed counts as modified when it was created. */
export function valueIn(tiddler: WikiTiddler, field: string): string {
  return fieldOf(tiddler, field) ?? (field === 'modified' ? tiddler.created : undefined) ?? '';
}
