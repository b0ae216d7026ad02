import { parseTimestamp } from '../../model/dates.ts';
import { DiagnosticError, messageOf } from '../../model/diagnostics.ts';
import { digestOf } from '../../model/digest.ts';
import type { WikiTiddler } from '../../model/tiddler.ts';
import type { RecipeSite } from '../recipe-site.ts';
import type { FeedEntry } from './feed.ts';
import { formatFeed } from './formats.ts';
import { portableHtml } from './portable-html.ts';

/** A UUID of version 8, made from the parts. */
function idOf(...parts: string[]): string {
  const hex = digestOf(JSON.stringify(parts));
  return `urn:uuid:${hex.replace(/^(.{8})(.{4})(.{3})(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5')}`;
}

function authorsOf({ fields, creator, modifier }: WikiTiddler): string[] {
  const names = fields.author?.trim() ? [fields.author] : [creator, modifier];
  return [...new Set(names.flatMap((name) => name?.trim() || []))];
}

/** Makes the feeds of one recipe. Which titles a feed holds is a read of its own, so an edit reaches few feeds. */
export class FeedMaker {
  readonly #site: RecipeSite;
  readonly #siteTitles: () => string[];
  /** What tells a site with no URL from others: its title and its oldest page, which edits leave alone. */
  readonly #siteMark: () => string[];
  readonly #tagTitles: (tag: string) => string[];
  readonly #customTitles: (file: string) => string[] | { readonly failure: string };

  constructor(site: RecipeSite) {
    this.#site = site;
    const { wiki, settings } = site;
    wiki.dateKinds.add('feed').add('tag-feed');
    this.#siteTitles = wiki.reads.define('feed', () => firstTitles(wiki.collection.newestFirst(), settings.feedSize));
    const oldest = wiki.reads.define('oldest', () =>
      wiki.collection.keep('oldest', () => {
        const ages = wiki.collection.pages().map(({ created, title }) => `${created ?? 'undated'} ${title}`);
        return ages.sort()[0] ?? '';
      }),
    );
    this.#siteMark = () => (settings.origin ? [] : [site.info().title, oldest()]);
    this.#tagTitles = wiki.reads.define('tag-feed', (tag) => this.#newestByTag().get(tag) ?? []);
    this.#customTitles = wiki.reads.define('custom-feed', (file) => {
      const feed = settings.feeds[file];
      try {
        const passed = new Set(feed && wiki.filter(feed.filter).map(({ title }) => title));
        const pages = wiki.collection.newestFirst().filter(({ title }) => passed.has(title));
        return firstTitles(pages, feed?.limit ?? settings.feedSize);
      } catch (error) {
        return { failure: messageOf(error) };
      }
    });
  }

  ofSite(file: string): string {
    return this.#format(file, this.#siteTitles(), this.#site.info().title);
  }

  ofTag(file: string, tag: string): string {
    return this.#format(file, this.#tagTitles(tag), `${this.#site.info().title}: ${tag}`, this.#site.wiki.tagUrl(tag));
  }

  custom(file: string): string {
    const titles = this.#customTitles(file);
    if ('failure' in titles) {
      const message = `The filter of the feed "${file}" failed: ${titles.failure}`;
      throw new DiagnosticError({ message, hint: 'Mend it under "feeds" in the config.' });
    }
    const title = this.#site.settings.feeds[file]?.title ?? `${this.#site.info().title}: ${file.replace(/\.\w+$/, '')}`;
    return this.#format(file, titles, title);
  }

  #format(file: string, titles: readonly string[], title: string, pageUrl?: string): string {
    const site = this.#site;
    const { description, language, author, favicon, base } = site.info();
    const url = site.absoluteUrl(base + file);
    return formatFeed(file, {
      id: idOf(url, ...this.#siteMark()),
      title,
      description: description || undefined,
      language,
      author: author || undefined,
      icon: favicon && site.absoluteUrl(favicon),
      url,
      pageUrl: site.absoluteUrl(pageUrl ?? base),
      entries: titles.flatMap((title) => site.wiki.memo(`feed-entry:${title}`, () => this.#entryOf(title)) ?? []),
    });
  }

  #entryOf(title: string): FeedEntry | undefined {
    const site = this.#site;
    const tiddler = site.wiki.get(title);
    const body = site.body(title);
    if (!tiddler || !body) return undefined;
    const url = site.absoluteUrl(site.wiki.urlOf(title) ?? site.urls.base);
    const published = parseTimestamp(tiddler.created);
    const authors = authorsOf(tiddler);
    const { author } = site.info();
    return {
      // Not the address, which a new slug would change.
      id: idOf(site.absoluteUrl(site.urls.base), title, ...this.#siteMark()),
      title,
      url,
      summary: site.summary(title) || undefined,
      html: portableHtml(body.html.html, url),
      authors: authors.length === 0 && author ? [author] : authors,
      categories: tiddler.tags.filter((tag) => !tag.startsWith('$:/')),
      published,
      updated: parseTimestamp(tiddler.modified) ?? published,
    };
  }

  #newestByTag(): ReadonlyMap<string, string[]> {
    const { wiki, settings } = this.#site;
    return wiki.memo('tag-feeds', () => {
      const byTag = new Map(wiki.collection.tags().map((tag): [string, string[]] => [tag, []]));
      const unfilled = new Map(byTag);
      for (const { title, tags } of wiki.collection.newestFirst()) {
        for (const tag of tags) if (unfilled.get(tag)?.push(title) === settings.feedSize) unfilled.delete(tag);
        if (unfilled.size === 0) break;
      }
      return byTag;
    });
  }
}

function firstTitles(pages: readonly WikiTiddler[], limit: number): string[] {
  return pages.slice(0, limit).map(({ title }) => title);
}
