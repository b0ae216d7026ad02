import { parseTimestamp } from '../../model/dates.ts';
import { digestOf } from '../../model/digest.ts';
import { withoutIgnored } from '../../model/html.ts';
import type { WikiTiddler } from '../../model/tiddler.ts';
import type { Site } from '../../plugin-api/site.ts';
import type { FeedEntry } from './feed.ts';
import { portableHtml } from './portable-html.ts';

/** A UUID of version 8, made from the parts. */
export function idOf(...parts: string[]): string {
  const hex = digestOf(JSON.stringify(parts));
  return `urn:uuid:${hex.replace(/^(.{8})(.{4})(.{3})(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5')}`;
}

/** What tells a site with no URL from others: its title and its oldest page, which edits leave alone. */
export function markOfSite(site: Site): string[] {
  const { origin, title } = site.info();
  if (origin) return [];
  const ages = site.wiki
    .pages()
    .map((page) => `${(!page.origin?.isDatedByGit && page.created) || 'undated'} ${page.title}`);
  return [title, ages.sort()[0] ?? ''];
}

function authorsOf({ fields, creator, modifier }: WikiTiddler): string[] {
  const names = fields.author?.trim() ? [fields.author] : [creator, modifier];
  return [...new Set(names.flatMap((name) => name?.trim() || []))];
}

export function entryOf(site: Site, title: string, siteMark: readonly string[]): FeedEntry | undefined {
  const tiddler = site.wiki.get(title);
  const body = site.body(title);
  if (!tiddler || !body) return undefined;
  const { author, base } = site.info();
  const url = site.absoluteUrl(site.wiki.urlOf(title) ?? base);
  const published = parseTimestamp(tiddler.created);
  const authors = authorsOf(tiddler);
  return {
    // Not the address, which a new slug would change.
    id: idOf(site.absoluteUrl(base), title, ...siteMark),
    title: site.displayTitle(title),
    url,
    summary: site.summary(title) || undefined,
    html: portableHtml(withoutIgnored(body.html.html), url),
    authors: authors.length === 0 && author ? [author] : authors,
    categories: tiddler.tags.filter((tag) => !tag.startsWith('$:/')),
    published,
    updated: parseTimestamp(tiddler.modified) ?? published,
  };
}
