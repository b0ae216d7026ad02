// Fills Classic's store from the recipe. A tiddler, and then its text, is read from the wiki only when code asks for it.
import { cached } from '../../../model/cached.ts';
import { wikitextOf } from '../../../model/content-types.ts';
import { parseTimestamp } from '../../../model/dates.ts';
import { compareText } from '../../../model/order.ts';
import type { WikiTiddler } from '../../../model/tiddler.ts';
import { linksIn } from '../../../render/links.ts';
import type { Taint } from '../../../render/taint.ts';
import { withLineFeeds } from '../../../wiki/comments/line-feeds.ts';
import { textForClassic } from '../../../wiki/comments/public-text.ts';
import type { RecordedWiki } from '../../../wiki/recorded-wiki.ts';
import type { Realm } from '../scripting/realm.ts';
import { type ClassicGlobals, type ClassicStore, type ClassicTiddler, type Method, wrap } from './globals.ts';

type Property = Exclude<keyof ClassicTiddler, 'changed'>;
type Listing = (tag?: string) => readonly WikiTiddler[];

const listings = new WeakMap<RecordedWiki, Listing>();

/** The order of a Classic file. */
const inStoreOrder = (a: WikiTiddler, b: WikiTiddler): number =>
  (a.position ?? 0) - (b.position ?? 0) || compareText(a.title, b.title);

/** Classic's own lists leave out what is tagged `excludeLists`, and plugins find their data among it. */
const isInLists = ({ role, tags }: WikiTiddler): boolean => role !== 'unlisted' || tags.includes('excludeLists');

/** Asks for what the store lists: all of it, or what has a tag. The first call must come before saved reads are answered. */
export function listingOf(wiki: RecordedWiki): Listing {
  const list = (tag: string): WikiTiddler[] =>
    wiki.collection.tiddlers().filter((tiddler) => isInLists(tiddler) && (!tag || tiddler.tags.includes(tag)));
  return cached(listings, wiki, () => wiki.defineList('classic-store', list, 'fields'));
}

/** Whether the core may render a tiddler's text. */
export function isForCore({ trusted, type }: WikiTiddler): boolean {
  return trusted && wikitextOf(type) === 'classic';
}

export const textInStore = (tiddler: WikiTiddler): string => withLineFeeds(textForClassic(tiddler));

/** What plugins write stays in their window, and changes nothing in the wiki. */
export class RecipeStore {
  /** Until plugins have loaded, untrusted tiddlers do not exist. */
  showsUntrusted = false;
  readonly #globals: ClassicGlobals;
  readonly #wiki: RecordedWiki;
  readonly #taint: Taint;
  readonly #properties: PropertyDescriptorMap;
  readonly #made = new Map<string, ClassicTiddler>();
  readonly #sources = new WeakMap<object, WikiTiddler>();
  /** What code has added or, as `undefined`, deleted. */
  readonly #written = new Map<string, ClassicTiddler | undefined>();
  /** Set while the core looks for one tag, so that the search depends on that tag alone. */
  #soughtTag: string | undefined;

  constructor(realm: Realm, wiki: RecordedWiki, taint: Taint) {
    this.#globals = realm.globals as ClassicGlobals;
    this.#wiki = wiki;
    this.#taint = taint;
    this.#properties = this.#lazyProperties(realm);
  }

  /** Takes the place of the table in which a store keeps its tiddlers. */
  attach(store: ClassicStore): void {
    if (store.tiddlers) store.tiddlers = this.#table();
    else Object.assign(store, this.#methods(store));
    const { reverseLookup, forEachTiddler } = store;
    wrap(this.#globals.TiddlyWiki.prototype, 'getTaggedTiddlers', (search, tag: unknown, ...rest: unknown[]) => {
      const isPlain = store.reverseLookup === reverseLookup && store.forEachTiddler === forEachTiddler;
      if (isPlain && typeof tag === 'string') this.#soughtTag = tag;
      try {
        return search(tag, ...rest);
      } finally {
        this.#soughtTag = undefined;
      }
    });
  }

  of(source: WikiTiddler): ClassicTiddler {
    return cached(this.#made, source.title, () => {
      const tiddler = Object.create(this.#globals.Tiddler.prototype, this.#properties) as ClassicTiddler;
      this.#sources.set(tiddler, source);
      // The core would search the text for links, and put the names of authors in the tooltips of links.
      if (!isForCore(source)) Object.assign(tiddler, { changed() {} });
      if (!source.trusted) Object.assign(tiddler, { getSubtitle: () => '' });
      return tiddler;
    });
  }

  sourceOf(tiddler: unknown): WikiTiddler | undefined {
    return this.#sources.get(tiddler as object);
  }

  #fetch(title: string): ClassicTiddler | undefined {
    if (this.#written.has(title)) return this.#written.get(title);
    const source = this.#wiki.get(title);
    return source && (source.trusted || this.showsUntrusted) ? this.of(source) : undefined;
  }

  #entries(): [string, ClassicTiddler][] {
    const tag = this.#soughtTag;
    this.#soughtTag = undefined;
    const sources = new Map(listingOf(this.#wiki)(tag).map((source) => [source.title, source]));
    // Code may have given the tag to a tiddler that it holds.
    for (const tiddler of tag ? this.#made.values() : []) {
      const source = this.sourceOf(tiddler) as WikiTiddler;
      if (source.trusted && isInLists(source) && tiddler.tags?.includes(tag as string))
        sources.set(source.title, source);
    }
    const shown = [...sources.values()].filter(({ trusted }) => trusted || this.showsUntrusted).sort(inStoreOrder);
    const entries = new Map(shown.map((source) => [source.title, this.of(source)]));
    for (const [title, tiddler] of this.#written) {
      if (tiddler) entries.set(title, tiddler);
      else entries.delete(title);
    }
    return [...entries];
  }

  #titleOf(title: string, tiddler: ClassicTiddler): string {
    const source = this.sourceOf(tiddler);
    return source ? this.#taint.pass(title, source) : title;
  }

  #methods(store: ClassicStore): Record<string, (argument: never) => unknown> {
    const write = (title: string, tiddler?: ClassicTiddler): void => {
      if (store.slices) delete store.slices[title];
      this.#written.set(title, tiddler);
    };
    return {
      fetchTiddler: (title: unknown) => this.#fetch(String(title)) ?? null,
      addTiddler: (tiddler: ClassicTiddler) => write(tiddler.title, tiddler),
      deleteTiddler: (title: string) => write(title),
      forEachTiddler: (visit: Method) => {
        // The title is handed over with every tiddler, and counts as read only where the visitor could use it.
        const usesTitle = mayUseFirstParameter(visit);
        for (const [title, tiddler] of this.#entries())
          visit.call(store, usesTitle ? this.#titleOf(title, tiddler) : title, tiddler);
      },
    };
  }

  #table(): object {
    const get = (_table: object, title: string | symbol) =>
      typeof title === 'string' ? this.#fetch(title) : undefined;
    return new Proxy(Object.create(null), {
      get,
      has: (table, title) => get(table, title) !== undefined,
      set: (_table, title, tiddler) => Boolean(this.#written.set(String(title), tiddler)),
      deleteProperty: (_table, title) => Boolean(this.#written.set(String(title), undefined)),
      ownKeys: () => this.#entries().map(([title, tiddler]) => this.#titleOf(title, tiddler)),
      getOwnPropertyDescriptor: (table, title) => {
        const value = get(table, title);
        return value && { value, enumerable: true, configurable: true, writable: true };
      },
    });
  }

  #lazyProperties(realm: Realm): PropertyDescriptorMap {
    const { globals } = realm;
    const dateOf = (timestamp = ''): Date => new globals.Date(parseTimestamp(timestamp)?.getTime() ?? 0);
    const readers: { [Name in Property]: (source: WikiTiddler, tiddler: ClassicTiddler) => ClassicTiddler[Name] } = {
      title: ({ title }) => title,
      text: textInStore,
      tags: ({ tags }) => realm.array(tags),
      fields: ({ fields }) => Object.assign(new globals.Object(), fields),
      created: ({ created, modified }) => dateOf(created ?? modified),
      modified: ({ created, modified }) => dateOf(modified ?? created),
      creator: ({ creator }) => creator ?? null,
      modifier: ({ modifier }) => modifier ?? null,
      links: (source, tiddler) => {
        if (!isForCore(source)) return realm.array(linksIn(this.#wiki, source).filter((to) => to !== source.title));
        tiddler.links = realm.array([]);
        tiddler.changed();
        return tiddler.links;
      },
    };
    const sources = this.#sources;
    const taint = this.#taint;
    const describe = ([name, read]: [string, (typeof readers)[Property]]): [string, PropertyDescriptor] => {
      const keep = (tiddler: object, value: unknown): unknown => {
        Object.defineProperty(tiddler, name, { value, writable: true, enumerable: true, configurable: true });
        return value;
      };
      function get(this: ClassicTiddler): unknown {
        const source = sources.get(this);
        return source && keep(this, taint.pass(read(source, this), source));
      }
      function set(this: object, value: unknown): void {
        keep(this, value);
      }
      return [name, { enumerable: true, configurable: true, get, set }];
    };
    return Object.fromEntries(Object.entries(readers).map(describe));
  }
}

/** False only for a plain function that names its first parameter and never mentions it again. */
function mayUseFirstParameter(visit: Method): boolean {
  const source = Function.prototype.toString.call(visit);
  const name = /^(?:function\s*\w*\s*)?\(\s*(\w+)\s*[,)]/.exec(source)?.[1];
  return (
    !name ||
    /\b(?:arguments|eval)\b/.test(source) ||
    (source.match(new RegExp(`(?<![\\w$]|[^.]\\.)${name}\\b`, 'g'))?.length ?? 0) > 1
  );
}
