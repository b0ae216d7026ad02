import { isBinaryType } from '../../../model/content-types.ts';
import { lazy } from '../../../model/lazy.ts';
import type { WikiTiddler } from '../../../model/tiddler.ts';
import type { Collection } from '../../../wiki/collection.ts';
import { publicTextOf } from '../../../wiki/comments/public-text.ts';
import { bytesOf, type Entry } from '../../../wiki/entry.ts';
import type { Observer } from './observer.ts';
import type { Fields, FilterInput, Tw, TwTiddler, TwWiki, Visitor } from './types.ts';

/** Tiddlers that configure the engine rather than hold content. */
const SETTINGS = /^\$:\/(?:config\/|tags\/|palette|theme|language|core\b)/;
export const compareTitles = new Intl.Collator('en-GB').compare;

/** What the engine's own code has put in the store. `undefined` is a deletion. */
type Writes = Map<string, TwTiddler | undefined>;

/**
 * Shows a collection to the engine in place of its own store, so there is no copy to keep in step. On top lie the
 * tiddlers that the engine wrote while starting, then those written on the current page; below lie the shadows.
 */
export class Store {
  readonly #tw: Tw;
  readonly #observer: Observer;
  readonly #native: Pick<TwWiki, 'getTiddler' | 'addTiddler'>;
  readonly #converted = new WeakMap<Entry, TwTiddler>();
  readonly #startupWrites: Writes = new Map();
  #pageWrites: Writes | undefined;
  #collection: Collection;
  #sorted: readonly string[] = [];
  #titles: readonly string[] | undefined;
  #shadowTitles: readonly string[] | undefined;
  #tagIndex: Map<string, string[]> | undefined;
  /** Changes whenever the content does. */
  version: object = {};
  /** Texts come without their comments, since any widget or filter may print one. Set this where nothing is printed. */
  showsComments = false;

  constructor($tw: Tw, collection: Collection, observer: Observer) {
    const { wiki } = $tw;
    this.#tw = $tw;
    this.#collection = collection;
    this.#observer = observer;
    this.#native = { ...wiki };
    this.#startupWrites.set('$:/core', wiki.getTiddler('$:/core'));

    wiki.getTiddler = (title) => {
      if (!title) return undefined;
      observer.fields(title);
      return this.peek(title);
    };
    wiki.tiddlerExists = (title) => {
      observer.exists(title);
      return this.exists(title);
    };
    wiki.addTiddler = (given) => {
      const tiddler = given instanceof $tw.Tiddler ? given : new $tw.Tiddler(given);
      if (tiddler.fields.title) this.#write(tiddler.fields.title, tiddler);
    };
    wiki.deleteTiddler = (title) => this.#write(title, undefined);
    wiki.allTitles = () => {
      observer.scan();
      return [...this.titles()];
    };
    const shadows = (): readonly string[] => {
      this.#shadowTitles ??= wiki.allShadowTitles();
      return this.#shadowTitles;
    };
    wiki.each = this.#source(() => this.titles());
    wiki.eachShadow = this.#source(shadows);
    wiki.eachTiddlerPlusShadows = this.#source(() => new Set([...this.titles(), ...shadows()]));
    wiki.eachShadowPlusTiddlers = this.#source(() => new Set([...shadows(), ...this.titles()]));
    const { unpackPluginTiddlers } = wiki;
    wiki.unpackPluginTiddlers = () => {
      unpackPluginTiddlers.call(wiki);
      this.#shadowTitles = undefined;
      this.#changed();
    };
  }

  get collection(): Collection {
    return this.#collection;
  }

  show(collection: Collection): void {
    if (collection === this.#collection) return;
    this.#collection = collection;
    this.#changed();
  }

  /** Drops what the last page wrote. The first call ends the start-up. */
  startPage(): void {
    if (this.hasPageWrites) this.#changed();
    this.#pageWrites = new Map();
  }

  get hasPageWrites(): boolean {
    return Boolean(this.#pageWrites?.size);
  }

  /** The collection's entry, where that is what the engine sees under the title. */
  entry(title: string): Entry | undefined {
    const entry = this.#collection.entries.get(title);
    if (!entry || this.#writesOf(title)) return undefined;
    const { trusted, origin } = entry.tiddler;
    // A plugin's note stays a shadow, whether or not it has a page.
    const yieldsToShadow = !trusted || origin?.plugin !== undefined;
    const isHidden = (!trusted && SETTINGS.test(title)) || (yieldsToShadow && this.#tw.wiki.isShadowTiddler(title));
    return isHidden ? undefined : entry;
  }

  exists(title: string): boolean {
    return Boolean(this.entry(title) ?? this.#writesOf(title)?.get(title));
  }

  /** As the engine's `getTiddler`, but unobserved. */
  peek(title: string): TwTiddler | undefined {
    const entry = this.entry(title);
    if (!entry) return this.#writesOf(title)?.get(title) ?? this.#native.getTiddler(title);
    let tiddler = this.#converted.get(entry);
    if (!tiddler) {
      tiddler = this.#convert(entry.tiddler);
      this.#converted.set(entry, tiddler);
    }
    return tiddler;
  }

  /** The titles that lists may show, in the engine's order. */
  titles(): readonly string[] {
    if (this.#titles) return this.#titles;
    const written = [...this.#startupWrites.keys(), ...(this.#pageWrites?.keys() ?? [])];
    const titles = new Set([...this.#collection.listed().map(({ title }) => title), ...written]);
    for (const title of titles) if (!this.exists(title)) titles.delete(title);
    const isSame = titles.size === this.#sorted.length && this.#sorted.every((title) => titles.has(title));
    if (!isSame) this.#sorted = [...titles].sort(compareTitles);
    this.#titles = this.#sorted;
    return this.#titles;
  }

  /** The listed tiddlers and shadows with a tag, by title. */
  members(tag: string): readonly string[] {
    if (!this.#tagIndex) {
      const index = new Map<string, string[]>();
      const shadows = this.#shadowTitles ?? this.#tw.wiki.allShadowTitles();
      for (const title of new Set([...shadows, ...this.titles()])) {
        const tiddler = this.entry(title)?.tiddler;
        if (this.#collection.get(title)?.role === 'unlisted') continue;
        for (const name of (tiddler ? tagsOf(tiddler) : this.peek(title)?.fields.tags) ?? []) {
          if (!index.get(name)?.push(title)) index.set(name, [title]);
        }
      }
      this.#tagIndex = index;
    }
    return this.#tagIndex.get(tag) ?? [];
  }

  #writesOf(title: string): Writes | undefined {
    if (this.#pageWrites?.has(title)) return this.#pageWrites;
    return this.#startupWrites.has(title) ? this.#startupWrites : undefined;
  }

  #write(title: string, tiddler: TwTiddler | undefined): void {
    this.#observer.wrote(title);
    (this.#pageWrites ?? this.#startupWrites).set(title, tiddler);
    // Plugins are registered from the engine's own store.
    if (!this.#pageWrites && tiddler?.fields['plugin-type']) this.#native.addTiddler.call(this.#tw.wiki, tiddler);
    this.#changed();
  }

  #changed(): void {
    this.version = {};
    this.#titles = undefined;
    this.#tagIndex = undefined;
  }

  #source(titles: () => Iterable<string>): FilterInput {
    let version: object | undefined;
    let items: (readonly [TwTiddler | undefined, string])[] = [];
    return (visit: Visitor) => {
      this.#observer.scan();
      if (version !== this.version) {
        version = this.version;
        items = Array.from(titles(), (title) => [this.peek(title), title]);
      }
      for (const item of items) visit(item[0], item[1]);
    };
  }

  #convert(source: WikiTiddler): TwTiddler {
    const { Tiddler } = this.#tw;
    const observer = this.#observer;
    const { title } = source;
    const { modified, ...given } = new Tiddler(fieldsOf(source)).fields;
    const fields: Fields = Object.assign(Object.create(null), given);
    const observed = (name: 'text' | 'modified', value: () => unknown): void => {
      const get = (): unknown => {
        observer[name](title);
        return value();
      };
      Object.defineProperty(fields, name, { enumerable: true, get });
    };
    const text = source.stored || this.showsComments ? () => textOf(source) : lazy(() => publicTextOf(source));
    if (source.text || source.stored) observed('text', text);
    if (modified) observed('modified', () => modified);
    return Object.assign(Object.create(Tiddler.prototype), {
      fields: Object.freeze(fields),
      cache: Object.create(null),
    });
  }
}

/** System tags make a tiddler a macro, template or stylesheet, so an untrusted tiddler loses them. */
function tagsOf({ tags, trusted }: WikiTiddler): readonly string[] {
  return trusted ? tags : tags.filter((tag) => !tag.startsWith('$:/tags/'));
}

export function textOf(tiddler: WikiTiddler): string {
  return tiddler.stored ? bytesOf(tiddler).toString(isBinaryType(tiddler.type) ? 'base64' : 'utf8') : tiddler.text;
}

/** A tiddler's fields in the engine's shape, without the text. */
export function fieldsOf(tiddler: WikiTiddler): Fields {
  const { title, type, created, modified, creator, modifier } = tiddler;
  return {
    ...tiddler.fields,
    title,
    type: type || undefined,
    // TW5's editor saves this field even when it is empty.
    tags: [...tagsOf(tiddler)],
    created,
    modified,
    creator,
    modifier,
  };
}
