import { digestOf } from '../../model/digest.ts';
import { listedTagsOf, parentTagOf } from '../../model/nested-tags.ts';
import type { WikiTiddler } from '../../model/tiddler.ts';
import type { NavLink, PagePlace } from '../../plugin-api/navigation.ts';
import type { Backlink, SiteInfo } from '../../plugin-api/site.ts';
import type { TagCount } from '../../plugin-api/theme.ts';
import { CONTENTS_TAG, plainCaptionOf } from '../navigation/from-tags.ts';
import type { NavigationTree } from '../navigation/tree.ts';
import { digestOfPlace } from '../navigation/tree.ts';
import type { RecipeSite } from '../recipe-site.ts';
import { titlesJson } from './permalinks.ts';

const RECENT_PAGES = 4;
const LATEST_ON_HOME = 6;
const TAGS_ON_HOME = 24;
const TAGS_PER_PAGE = 500;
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
  readonly section: Pager<Omit<NavLink, 'hasChildren'>>;
  /** By a page's address. With `~` before it, for a page that stands in for that one. */
  readonly place: (url: string) => PagePlace;
  readonly hasDates: () => boolean;
  readonly subtags: (tag: string) => readonly TagCount[];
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
    this.index = this.#pager('index-page', pageSize, 'structure', () =>
      site.structure.inOrder(titlesOf(wiki.collection.pages())),
    );
    this.tagged = this.#pager('tag-page', pageSize, 'structure', (tag) => {
      const pages = this.#pagesTagged(tag);
      const isArranged =
        wiki.collection.get(tag)?.fields.list ||
        pages.some(({ fields }) => 'list-before' in fields || 'list-after' in fields);
      return isArranged ? titlesOf(pages) : site.structure.inOrder(titlesOf(pages));
    });
    this.section = this.#pager('section-page', pageSize, 'structure', (path) =>
      (site.structure.tree().sections.get(path)?.item.children ?? []).map(({ label, url, title }) => ({
        label,
        url,
        title,
      })),
    );
    // Several slots of one page ask in a row.
    let last: { url: string; tree: NavigationTree; place: PagePlace } | undefined;
    const placeAt = (url: string): PagePlace => {
      const tree = site.structure.tree();
      if (last?.url !== url || last.tree !== tree)
        last = { url, tree, place: tree.placeOf(url.replace(/^~/, ''), !url.startsWith('~')) };
      return last.place;
    };
    this.place = wiki.reads.define('place', (url) => placeAt(url), {
      dependsOn: 'structure',
      fingerprint: digestOfPlace,
    });
    this.recent = this.#pager('recent-page', pageSize, undefined, () => this.#newest());
    this.backlinks = this.#pager('backlinks-page', pageSize, undefined, site.backlinks);
    this.tags = this.#pager('tags-page', TAGS_PER_PAGE, 'structure', () => this.#tagCounts());
    this.titles = wiki.reads.define('titles', () => titlesJson(site), { dependsOn: 'outline', fingerprint: digestOf });
    const ofOutline = { dependsOn: 'outline' } as const;
    this.hasDates = wiki.reads.define(
      'has-dates',
      () =>
        wiki.collection.keep('has-dates', () =>
          wiki.collection.pages().some(({ created, modified }) => created ?? modified),
        ),
      ofOutline,
    );
    this.subtags = wiki.reads.define('subtags', (tag) => this.#subtagsByTag().get(tag) ?? [], ofOutline);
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
      ofOutline,
    );
    this.contents = wiki.reads.define(
      'contents',
      () =>
        wiki.collection.keep('contents', () =>
          this.#pagesTagged(CONTENTS_TAG)
            .slice(0, CONTENTS_ENTRIES)
            .map((tiddler) => ({
              label: plainCaptionOf(tiddler) ?? tiddler.title,
              url: site.urls.urlOf(tiddler.title) ?? '',
            })),
        ),
      ofOutline,
    );
  }

  /** How many listed pages have each tag. Unrecorded, for planning. */
  tagSizes(): ReadonlyMap<string, number> {
    return this.#site.wiki.collection.keep('tag-sizes', () => {
      const sizes = new Map<string, number>();
      for (const page of this.#site.wiki.collection.pages()) {
        for (const tag of listedTagsOf(page)) sizes.set(tag, (sizes.get(tag) ?? 0) + 1);
      }
      return sizes;
    });
  }

  #pager<Item>(
    kind: string,
    size: number,
    dependsOn: 'structure' | undefined,
    itemsOf: (subject: string) => readonly Item[],
  ): Pager<Item> {
    const { wiki } = this.#site;
    const memo = <Value>(key: string, work: () => Value): Value =>
      dependsOn ? this.#site.structure.keep(key, work) : wiki.memo(key, work);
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
    return this.#site.wiki.collection.listedUnder(tag).filter((tiddler) => tiddler.role === 'page');
  }

  #subtagsByTag(): ReadonlyMap<string, TagCount[]> {
    return this.#site.wiki.collection.keep('subtags', () => {
      const subtags = new Map<string, TagCount[]>();
      for (const count of this.#tagCounts()) {
        const { parent } = count;
        if (parent && !subtags.get(parent)?.push(count)) subtags.set(parent, [count]);
      }
      return subtags;
    });
  }

  #tagCounts(): TagCount[] {
    const sizes = this.tagSizes();
    const { wiki, urls } = this.#site;
    return wiki.collection.tags().map((tag) => {
      const parent = parentTagOf(tag);
      return { tag, url: urls.tagUrl(tag) ?? '', count: sizes.get(tag) ?? 0, ...(sizes.has(parent) && { parent }) };
    });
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
