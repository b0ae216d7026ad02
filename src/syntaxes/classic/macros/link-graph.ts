import { compareText } from '../../../model/order.ts';
import type { WikiTiddler } from '../../../model/tiddler.ts';
import { linksIn } from '../../../render/links.ts';
import type { RecordedWiki } from '../../../wiki/recorded-wiki.ts';
import { SHADOWS } from '../shadows.ts';

function linkedFrom(wiki: RecordedWiki, tiddlers: readonly WikiTiddler[]): Set<string> {
  return new Set(tiddlers.flatMap((tiddler) => linksIn(wiki, tiddler).filter((title) => title !== tiddler.title)));
}

/** The titles that listed pages link to and no tiddler has. */
export function missingTitles(wiki: RecordedWiki): readonly string[] {
  return wiki.memo('classic:missing', () => {
    const pages = wiki.pages().filter(({ tags }) => !tags.includes('excludeMissing') && !tags.includes('systemConfig'));
    return [...linkedFrom(wiki, pages)].filter((title) => !wiki.has(title) && !SHADOWS.has(title)).sort(compareText);
  });
}

/** Those of the pages that no other tiddler links to. */
export function orphans(wiki: RecordedWiki, pages: readonly WikiTiddler[]): WikiTiddler[] {
  const linked = wiki.memo('classic:linked', () => linkedFrom(wiki, wiki.all()));
  return pages.filter(({ title }) => !linked.has(title)).sort((a, b) => compareText(a.title, b.title));
}
