import { cached } from '../model/cached.ts';
import { ownTitleOf } from '../model/namesakes.ts';
import { type Filter, type Tiddler, type TiddlerInput, toTiddler } from '../model/tiddler.ts';
import type { Plugin } from '../plugin-api/plugin.ts';
import { Registry } from '../plugin-api/registry.ts';
import { type InlineTags, inlineTagsOf } from '../sources/inline-tags.ts';
import { runTw5Filter } from '../syntaxes/tw5/adapter/filter.ts';
import { parseQuery, synchronous } from './query.ts';

export interface FilterOptions {
  /** Their `selectors`, `sortKeys` and `filters` extend the query language. */
  readonly plugins?: readonly Plugin[];
}

export function isTw5Filter(filter: string): boolean {
  return filter.trimStart().startsWith('[');
}

/** The tiddlers that a TiddlyWeb query, a TW5 filter or a predicate chooses. Throws on a bad filter. */
export function applyFilter<Item extends Tiddler>(
  filter: Filter,
  tiddlers: readonly Item[],
  registry: Registry,
): Item[] {
  if (typeof filter === 'function') return tiddlers.filter(synchronous('A predicate', (tiddler) => filter(tiddler)));
  if (typeof filter !== 'string') throw new TypeError('A filter is a string or a function.');
  if (isTw5Filter(filter)) return [...new Set(runTw5Filter(filter, tiddlers))];
  // Steps only drop and reorder what they are given.
  return [...parseQuery(filter, registry)(tiddlers)] as Item[];
}

const textTags = new WeakMap<Tiddler, InlineTags>();

export const textTagsOf = (tiddler: Tiddler): InlineTags => cached(textTags, tiddler, () => inlineTagsOf(tiddler));

/**
 * `applyFilter` for a filter that decides what is published. A note must also pass with the tags in its comments,
 * and under the title that it has lost to a namesake. So these can hide a note, but never publish one.
 */
export function applyPublishingFilter<Item extends Tiddler>(
  filter: Filter,
  tiddlers: readonly Item[],
  registry: Registry,
): Item[] {
  let passed = applyFilter(filter, tiddlers, registry);
  const titlesOf = (items: readonly Item[]) => new Set(items.map(({ title }) => title));
  const commentedIn = (tiddler: Item) => (tiddler.origin?.inVault ? textTagsOf(tiddler).commented : []);
  if (passed.some((tiddler) => commentedIn(tiddler).length > 0)) {
    const tagged = tiddlers.map((tiddler) => {
      const commented = commentedIn(tiddler);
      return commented.length > 0 ? { ...tiddler, tags: [...tiddler.tags, ...commented] } : tiddler;
    });
    const stillPassing = titlesOf(applyFilter(filter, tagged, registry));
    passed = passed.filter((tiddler) => commentedIn(tiddler).length === 0 || stillPassing.has(tiddler.title));
  }
  const isNamed = (tiddler: Item): boolean =>
    !!tiddler.origin?.namesake?.isStated &&
    tiddler.title !== ownTitleOf(tiddler) &&
    String(filter).includes(ownTitleOf(tiddler));
  if (!passed.some(isNamed)) return passed;
  const titles = titlesOf(passed);
  return passed.filter((tiddler) => !isNamed(tiddler) || titles.has(ownTitleOf(tiddler)));
}

/**
 * Filters plain tiddlers with a TiddlyWeb query, a TW5 filter or a predicate, and returns the same objects.
 * They keep their order unless the filter sorts. Throws on a filter that cannot be read.
 */
export function filterTiddlers<Input extends TiddlerInput>(
  tiddlers: readonly Input[],
  filter: Filter,
  { plugins }: FilterOptions = {},
): Input[] {
  const inputs = new Map(tiddlers.map((input) => [toTiddler(input), input]));
  return applyFilter(filter, [...inputs.keys()], new Registry(plugins)).flatMap((tiddler) => inputs.get(tiddler) ?? []);
}
