import type { Bag } from '../model/bag.ts';
import type { WikiTiddler } from '../model/tiddler.ts';
import { formatTitleList, parseTitleList } from '../model/tiddler.ts';

const STORY_LIST = '$:/StoryList';

/**
 * A wiki that opens with `[list[$:/StoryList]]` opens with what its author last had open. That list is dropped as
 * session state, since it may name anything. This gives such a wiki one that names only its listed pages.
 */
export function withStoryList(tiddlers: readonly WikiTiddler[], bags: readonly Bag[]): readonly WikiTiddler[] {
  const home = tiddlers.find(({ title }) => title === '$:/DefaultTiddlers');
  if (!home?.text.includes(STORY_LIST)) return tiddlers;
  const saved = bags.find(({ name }) => name === home.bag)?.tiddlers.find(({ title }) => title === STORY_LIST);
  const listed = new Set(tiddlers.filter(({ role }) => role === 'page').map(({ title }) => title));
  const list = formatTitleList(parseTitleList(saved?.fields.list ?? '').filter((title) => listed.has(title)));
  const { type, bag, wikitext, trusted } = home;
  return [
    ...tiddlers,
    { title: STORY_LIST, text: '', tags: [], fields: { list }, type, bag, wikitext, role: 'system', trusted },
  ];
}
