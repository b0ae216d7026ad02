import type { Plugin } from '../plugin-api/plugin.ts';

function countOf(value: string | readonly string[]): number {
  if (typeof value !== 'string') return value.length;
  if (!/^\d+$/.test(value)) throw new Error(`"${value}" is not a number of tags.`);
  return Number(value);
}

/** Lets filters use the number of tags: `select=tags:4`, `select=tags:>3`, `sort=-tags`. */
export const tagsCount: Plugin = {
  name: 'tags-count',
  selectors: { tags: (tiddler, _attribute, value) => tiddler.tags.length === countOf(value) },
  sortKeys: { tags: countOf },
};
