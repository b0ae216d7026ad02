import { cached } from '../../model/cached.ts';
import { hasPage, parseTitleList, type WikiTiddler } from '../../model/tiddler.ts';
import { linksIn } from '../../render/links.ts';
import { isPluginOrModule, roleOnceLinked } from '../../select/roles.ts';
import { titlesIn } from '../../site/navigation/outline.ts';
import type { RecipeWiki } from '../../site/recipe-wiki.ts';
import type { Described } from '../../site/site-info.ts';
import type { UrlTable } from '../../site/url-table.ts';
import type { RecordedWiki } from '../../wiki/recorded-wiki.ts';

interface Site {
  readonly content: RecipeWiki;
  describe(base: string): Described;
  /** The titles that some pages lead to, link by link, with themselves. */
  reachedFrom(titles: readonly string[]): Promise<ReadonlySet<string>>;
}

const linkedCopies = new WeakMap<WikiTiddler, WikiTiddler>();

const awaitsLink = ({ role, onlyIfLinked }: WikiTiddler): boolean => role === 'system' && onlyIfLinked === true;
const mayGo = ({ origin, onlyIfLinked }: WikiTiddler): boolean => onlyIfLinked === true && origin?.plugin !== undefined;

/** The waiting tiddlers that some texts link to, and those that these do. This takes no rendering. */
function writtenLinks(
  wiki: RecordedWiki,
  from: readonly WikiTiddler[],
  waiting: readonly WikiTiddler[],
): WikiTiddler[] {
  const sources = from.filter(({ text }) => waiting.some(({ title }) => text.includes(title)));
  const titles = new Set(
    sources.flatMap((source) =>
      source.title === 'DefaultTiddlers' ? parseTitleList(source.text) : linksIn(wiki, source),
    ),
  );
  const found = waiting.filter(({ title }) => titles.has(title));
  const rest = waiting.filter(({ title }) => !titles.has(title));
  return found.length === 0 ? [] : [...found, ...writtenLinks(wiki, found, rest)];
}

/**
 * Gives a recipe's wiki its tiddlers, and settles those that have a page only if something leads to them. A plugin's
 * note starts with a page, and goes if nothing does. A module, or what is kept out of lists, starts with none and gains
 * one. Each build starts so, and so what the last one found makes no difference.
 */
export async function updateWithLinkedPages(
  site: Site,
  tiddlers: readonly WikiTiddler[],
  now: Date,
): Promise<UrlTable> {
  const { content } = site;
  let current = tiddlers;
  let urls = content.update(current, now);
  if (!tiddlers.some(({ onlyIfLinked }) => onlyIfLinked)) return urls;

  const certain = tiddlers.filter((tiddler) => hasPage(tiddler) && !tiddler.onlyIfLinked);
  const menus = tiddlers.filter(({ title }) => title === 'MainMenu' || title === 'DefaultTiddlers');
  // Written links are followed first, since each round renders a Classic core's pages anew.
  let linked = writtenLinks(content.wiki, [...certain, ...menus], current.filter(awaitsLink));
  let reached: ReadonlySet<string>;
  do {
    if (linked.length > 0) {
      const gaining = new Set(linked);
      current = current.map((one) =>
        gaining.has(one) ? cached(linkedCopies, one, () => ({ ...one, role: roleOnceLinked(one) })) : one,
      );
      urls = content.update(current, now);
    }
    const { info, outline, menuLinks } = site.describe(urls.base);
    const pages = current.filter((one) => hasPage(one) && !mayGo(one));
    const starts = [
      ...pages.map(({ title }) => title),
      ...info.home,
      ...menuLinks,
      ...(outline?.items.flatMap(titlesIn) ?? []),
    ];
    const found = await site.reachedFrom(starts);
    // A list that happens to name a module does not publish its code.
    linked = current.filter((one) => awaitsLink(one) && !isPluginOrModule(one) && found.has(one.title));
    reached = found;
  } while (linked.length > 0);

  const kept = current.filter((one) => !mayGo(one) || reached.has(one.title));
  return kept.length < current.length ? content.update(kept, now) : urls;
}
