import { wikitextOf } from './content-types.ts';
import type { Tiddler } from './tiddler.ts';

/** The tag that `plants/ferns` is nested in. Empty for one that is not nested. */
export function parentTagOf(tag: string): string {
  return /^(?!\$:\/)(.*[^/\s])\/[^/\s][^/]*$/s.exec(tag)?.[1] ?? '';
}

/** The tags whose lists hold a note. In Markdown, as in Obsidian, `plants/ferns` lists it under `plants` too. */
export function listedTagsOf({ tags, type = '' }: Pick<Tiddler, 'tags' | 'type'>): readonly string[] {
  if (!tags.some((tag) => tag.includes('/')) || wikitextOf(type) !== 'markdown') return tags;
  const all = new Set(tags);
  for (const tag of all) if (parentTagOf(tag)) all.add(parentTagOf(tag));
  return [...all];
}
