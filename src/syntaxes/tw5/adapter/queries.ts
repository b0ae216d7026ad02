import { lazy } from '../../../model/lazy.ts';
import { parseTitleList } from '../../../model/tiddler.ts';
import type { Kept, Observer } from './observer.ts';
import { compareTitles, type Store } from './store.ts';
import type { FilterOperator, Tw, TwTiddler, TwWiki } from './types.ts';

type Question = readonly [kind: string, subject: string, field?: string];
type Lookup = (...args: string[]) => string[];
type Index = ReadonlyMap<string, readonly string[]>;

/** Replaces TW5's indexes and caches with ones that record a read even when they already hold the answer. */
export class Queries {
  readonly #wiki: TwWiki;
  readonly #store: Store;
  readonly #ofTiddlers = new WeakMap<TwTiddler, Map<string, Kept<unknown>>>();
  #version: object | undefined;
  #ofVersion = new Map<string, unknown>();

  constructor($tw: Tw, store: Store, observer: Observer) {
    const { wiki } = $tw;
    this.#wiki = wiki;
    this.#store = store;
    const ask = (...parts: Question): string[] => {
      const question = JSON.stringify(parts);
      return [...observer.list(question, () => this.answer(question))];
    };
    wiki.addIndexersToWiki = () => {};
    wiki.eachShadowPlusTiddlers.byTag = (tag) => ask('tagged', tag);
    wiki.eachTiddlerPlusShadows.byTag = (tag) => ask('tagged, shadows last', tag);
    wiki.eachShadow.byTag = (tag) => ask('shadows tagged', tag);
    wiki.each.byTag = (tag) => ask('tiddlers tagged', tag);
    wiki.each.byField = (field, value) => (field === 'text' ? undefined : ask('having', value, field));
    replaceLookups($tw, {
      getTiddlersWithTag: (tag) => ask('tagged', tag),
      getTiddlerBacklinks: (title) => ask('linking to', title),
      getTiddlerBacktranscludes: (title) => ask('transcluding', title),
      findListingsOfTiddler: (title, field) => ask('listing', title, field || 'list'),
    });
    wiki.getChangeCount = () => 0;
    wiki.getGlobalCache = (name, make) => this.#once(`global ${name}`, () => observer.keep(make)).use();
    wiki.getCacheForTiddler = <Value>(title: string, name: string, make: () => Value): Value => {
      const tiddler = wiki.getTiddler(title);
      let kept = tiddler && (this.#ofTiddlers.get(tiddler)?.get(name) as Kept<Value> | undefined);
      if (!kept) {
        kept = this.#once(JSON.stringify(['cache', title, name]), () => observer.keep(make));
        if (tiddler && kept.isOnlyAbout(title))
          this.#ofTiddlers.set(tiddler, (this.#ofTiddlers.get(tiddler) ?? new Map()).set(name, kept));
      }
      return kept.use();
    };
  }

  answer(question: string): readonly string[] {
    return this.#once(question, () => this.#find(...(JSON.parse(question) as Question)));
  }

  #find(kind: string, subject: string, field = ''): readonly string[] {
    const wiki = this.#wiki;
    const store = this.#store;
    const lookUp = (keysOf: (title: string) => readonly string[]): readonly string[] =>
      this.#once(`index ${kind} ${field}`, () => indexOf(store.titles(), keysOf)).get(subject) ?? [];
    const fieldOf = (title: string): string => store.peek(title)?.getFieldString(field) ?? '';
    const isContent = (title: string): boolean => !title.startsWith('$:/');

    if (kind === 'having') return lookUp((title) => [fieldOf(title)]);
    if (kind === 'listing') return lookUp((title) => parseTitleList(fieldOf(title)));
    if (kind === 'linking to') return lookUp((title) => (isContent(title) ? wiki.getTiddlerLinks(title) : []));
    if (kind === 'transcluding') return lookUp((title) => (isContent(title) ? wiki.getTiddlerTranscludes(title) : []));
    const members = store.members(subject);
    if (kind === 'tagged') return wiki.sortByList(members, subject);
    if (kind === 'shadows tagged') return wiki.sortByList(members.filter(wiki.isShadowTiddler), subject);
    const tiddlers = members.filter((title) => store.exists(title)).sort(compareTitles);
    const shadows = kind === 'tiddlers tagged' ? [] : members.filter((title) => !store.exists(title));
    return wiki.sortByList([...tiddlers, ...shadows], subject);
  }

  #once<Value>(key: string, make: () => Value): Value {
    if (this.#version !== this.#store.version) {
      this.#version = this.#store.version;
      this.#ofVersion = new Map();
    }
    const values = this.#ofVersion;
    if (!values.has(key)) values.set(key, make());
    return values.get(key) as Value;
  }
}

/** Replaces methods of `$tw.Wiki.prototype` as soon as the core has defined them, so that a plugin's patch wraps ours. */
function replaceLookups({ modules, wiki, Wiki }: Tw, lookups: Partial<TwWiki>): void {
  const replace = lazy(() => {
    for (const [name, lookUp] of Object.entries(lookups as Record<string, Lookup>)) {
      const original: Lookup = Reflect.get(Wiki.prototype, name);
      Reflect.set(Wiki.prototype, name, function (this: TwWiki, ...args: string[]) {
        // A wiki that a page makes, as `$testcase` does, has a store of its own.
        return (this.each === wiki.each ? lookUp : original).apply(this, args);
      });
    }
    return true;
  });
  const { forEachModuleOfType } = modules;
  modules.forEachModuleOfType = (type, visit) =>
    forEachModuleOfType(type, (title, exports) => {
      visit(title, exports);
      if (title === '$:/core/modules/wiki.js') replace();
    });
}

/** Whether the answer takes parsing every tiddler. */
export function needsParsing(question: string): boolean {
  return /^\["(?:linking to|transcluding)"/.test(question);
}

function indexOf(titles: readonly string[], keysOf: (title: string) => readonly string[]): Index {
  const index = new Map<string, string[]>();
  for (const title of titles)
    for (const key of keysOf(title)) if (!index.get(key)?.push(title)) index.set(key, [title]);
  return index;
}

/** The engine's own `tag` tests a tiddler against the tag's whole list, which is slow and misses unlisted ones. */
export const tagOperator: FilterOperator = (source, { operand, prefix, suffix }, { wiki }) => {
  const passesAll = !operand && suffix?.toLowerCase() === 'strict';
  const wanted = prefix !== '!';
  if (!passesAll && wanted && source.byTag) return source.byTag(operand);
  const titles: string[] = [];
  source((tiddler, title) => {
    if (passesAll || (tiddler?.fields.tags?.includes(operand) ?? false) === wanted) titles.push(title);
  });
  return wanted && !passesAll && titles.length > 1 ? wiki.sortByList(titles, operand) : titles;
};
