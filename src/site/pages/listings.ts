import { digestOf } from '../../model/digest.ts';
import { fieldOf, type WikiTiddler } from '../../model/tiddler.ts';
import type { Backlink, SiteInfo } from '../../plugin-api/site.ts';
import type { TagCount } from '../../plugin-api/theme.ts';
import type { RecipeSite } from '../recipe-site.ts';
import { titlesJson } from './permalinks.ts';

const RECENT_PAGES = 4;
const LATEST_ON_HOME = 6;
const TAGS_ON_HOME = 24;
const TAGS_PER_PAGE = 500;
const CONTENTS_TAG = 'TableOfContents';
const CONTENTS_ENTRIES = 24;

/** One page of a list. */
export interface Slice<Item> {
  readonly items: readonly Item[];
  /** The number of the list's last page. */
  readonly last: number;
}

type Pager<Item> = (page: number, subject?: string) => Slice<Item>;

/** The lists of a site. Each page of one is a read of its own, so a change reaches only the pages that show it. */
export class Listings {
  readonly index: Pager<string>;
  readonly recent: Pager<string>;
  readonly tagged: Pager<string>;
  readonly backlinks: Pager<Backlink>;
  readonly tags: Pager<TagCount>;
  readonly latest: () => readonly string[];
  readonly topTags: () => readonly TagCount[];
  readonly contents: () => SiteInfo['nav'];
  /** The content of the file that permalinks and the 404 page look titles up in. */
  readonly titles: () => string;
  readonly #site: RecipeSite;

  constructor(site: RecipeSite) {
    this.#site = site;
    const { wiki } = site;
    const { pageSize } = site.settings;
    this.index = this.#pager('index-page', pageSize, 'outline', () => titlesOf(wiki.collection.pages()));
    this.tagged = this.#pager('tag-page', pageSize, 'outline', (tag) => titlesOf(this.#pagesTagged(tag)));
    this.recent = this.#pager('recent-page', pageSize, undefined, () => this.#newest());
    this.backlinks = this.#pager('backlinks-page', pageSize, undefined, site.backlinks);
    this.tags = this.#pager('tags-page', TAGS_PER_PAGE, 'outline', () => this.#tagCounts());
    this.titles = wiki.reads.define('titles', () => titlesJson(site), { dependsOn: 'outline', fingerprint: digestOf });
    this.latest = wiki.reads.define('latest', () => {
      const newest = this.#newest();
      return newest.length > 0 ? newest.slice(0, LATEST_ON_HOME) : this.index(1).items.slice(0, LATEST_ON_HOME);
    });
    this.topTags = wiki.reads.define(
      'top-tags',
      () =>
        this.#tagCounts()
          .sort((a, b) => b.count - a.count)
          .slice(0, TAGS_ON_HOME),
      { dependsOn: 'outline' },
    );
    this.contents = wiki.reads.define(
      'contents',
      () =>
        wiki.collection.keep('contents', () =>
          this.#pagesTagged(CONTENTS_TAG)
            .slice(0, CONTENTS_ENTRIES)
            .map((tiddler) => ({ label: labelOf(tiddler), url: site.urls.urlOf(tiddler.title) ?? '' })),
        ),
      { dependsOn: 'outline' },
    );
  }

  /** How many listed pages have each tag. Unrecorded, for planning. */
  tagSizes(): ReadonlyMap<string, number> {
    return this.#site.wiki.collection.keep('tag-sizes', () => {
      const sizes = new Map<string, number>();
      for (const { tags } of this.#site.wiki.collection.pages()) {
        for (const tag of tags) sizes.set(tag, (sizes.get(tag) ?? 0) + 1);
      }
      return sizes;
    });
  }

  #pager<Item>(
    kind: string,
    size: number,
    dependsOn: 'outline' | undefined,
    itemsOf: (subject: string) => readonly Item[],
  ): Pager<Item> {
    const { wiki } = this.#site;
    const memo = <Value>(key: string, work: () => Value): Value =>
      dependsOn ? wiki.collection.keep(key, work) : wiki.memo(key, work);
    const sliceAt = (argument: string): Slice<Item> => {
      const page = Number.parseInt(argument, 10);
      const subject = argument.slice(argument.indexOf(' ') + 1);
      const all = memo(`${kind}:${subject}`, () => itemsOf(subject));
      return { items: all.slice((page - 1) * size, page * size), last: pageCount(all.length, size) };
    };
    const read = wiki.reads.define(kind, sliceAt, {
      dependsOn,
      fingerprint: (slice, argument) => memo(`${kind}-digest:${argument}`, () => digestOf(JSON.stringify(slice))),
    });
    return (page, subject = '') => read(`${page} ${subject}`);
  }

  #pagesTagged(tag: string): WikiTiddler[] {
    return this.#site.wiki.collection.tagged(tag).filter((tiddler) => tiddler.role === 'page');
  }

  #tagCounts(): TagCount[] {
    const sizes = this.tagSizes();
    const { wiki, urls } = this.#site;
    return wiki.collection.tags().map((tag) => ({ tag, url: urls.tagUrl(tag) ?? '', count: sizes.get(tag) ?? 0 }));
  }

  /** The dated pages that changed last. There are only so many, so that an edit shifts only a few pages of them. */
  #newest(): string[] {
    const { wiki, settings } = this.#site;
    const newest = wiki.collection.newestFirst().slice(0, Math.max(RECENT_PAGES * settings.pageSize, LATEST_ON_HOME));
    return titlesOf(newest.filter(({ modified, created }) => modified ?? created));
  }
}

export function pageCount(items: number, pageSize: number): number {
  return Math.max(1, Math.ceil(items / pageSize));
}

function titlesOf(items: readonly { readonly title: string }[]): string[] {
  return items.map((item) => item.title);
}

/** A caption is wikitext, so only one without markup can stand as text. */
function labelOf(tiddler: WikiTiddler): string {
  const caption = fieldOf(tiddler, 'caption');
  return caption && !/[<{[`~&]|''|\/\//.test(caption) ? caption : tiddler.title;
}
