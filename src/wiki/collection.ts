import { isDeepStrictEqual } from 'node:util';
import { digestOf } from '../model/digest.ts';
import { lazy } from '../model/lazy.ts';
import { listedTagsOf } from '../model/nested-tags.ts';
import { compareText, sortByTitle } from '../model/order.ts';
import type { WikiTiddler } from '../model/tiddler.ts';
import { Entry } from './entry.ts';
import { NameIndex } from './name-index.ts';
import { orderTagged } from './tag-order.ts';

const FEW_EDITS = 16;

function addTo<Item>(groups: Map<string, Item[]>, key: string, item: Item): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}

const byTitle = (a: Entry, b: Entry): number =>
  compareText(a.sortKey, b.sortKey) || compareText(a.tiddler.title, b.tiddler.title);

/** All of a tiddler that decides addresses, tags and the order of lists: what an ordinary edit leaves alone. */
function outlineOf(tiddler: WikiTiddler): unknown {
  if (tiddler.role === 'attachment') return { ...tiddler, origin: tiddler.origin?.file };
  const { text: _text, modifier: _modifier, modified, origin, ...rest } = tiddler;
  return [rest, tiddler.created ?? modified, origin?.file, origin?.path, origin?.isNamedByFile, origin?.isDatedByGit];
}

/** The tiddlers that differ between two lists with one outline. */
function editsBetween(before: readonly WikiTiddler[], after: readonly WikiTiddler[]): WikiTiddler[] | undefined {
  if (before.length !== after.length) return undefined;
  const edited: WikiTiddler[] = [];
  for (let index = 0; index < after.length; index++) {
    const [old, now] = [before[index] as WikiTiddler, after[index] as WikiTiddler];
    if (old === now) continue;
    if (!isDeepStrictEqual(outlineOf(old), outlineOf(now))) return undefined;
    edited.push(now);
  }
  return edited;
}

/** A copy with some items swapped for others. For a few, comparing addresses beats looking every item up. */
function replace<Item>(items: readonly Item[], swaps: readonly (readonly [Item, Item])[]): Item[] {
  if (swaps.length > FEW_EDITS) {
    const successors = new Map(swaps);
    return items.map((item) => successors.get(item) ?? item);
  }
  const copy = items.slice();
  for (const [old, now] of swaps) if (copy.includes(old)) copy[copy.indexOf(old)] = now;
  return copy;
}

/** The tiddlers of a recipe at one moment, with their indexes. Nothing here is recorded: renderers use the wiki. */
export class Collection {
  readonly entries: ReadonlyMap<string, Entry>;
  /**
   * The tiddlers that differ from the previous collection's, if they differ only in text, `modified` and `modifier`.
   * The two then have the same outline.
   */
  readonly edited: readonly WikiTiddler[] | undefined;
  /** Whether, beyond the outline, every `modified` and `modifier` is as it was too. */
  readonly hasSameFields: boolean = false;
  readonly #given: readonly WikiTiddler[];
  readonly #ordered: readonly WikiTiddler[];
  readonly #kept: Map<string, unknown>;
  /** The previous collection's pages by date, which are all but sorted. */
  #roughlyNewest: Entry[] | undefined;

  /** What `previous` worked out is reused for each tiddler that is still the same object. */
  constructor(tiddlers: readonly WikiTiddler[] = [], previous?: Collection) {
    this.#given = tiddlers;
    this.edited = previous && editsBetween(previous.#given, tiddlers);
    // With two tiddlers of one title, an edit may be to the one that lost.
    if (previous && previous.entries.size < tiddlers.length) this.edited = undefined;

    const entries = new Map(this.edited && previous?.entries);
    for (const tiddler of this.edited ?? tiddlers) {
      const known = previous?.entries.get(tiddler.title);
      entries.set(tiddler.title, known?.tiddler === tiddler ? known : new Entry(tiddler));
    }
    this.entries = entries;
    if (previous && this.edited) {
      const successors = this.edited.map(
        ({ title }) => [previous.entries.get(title), entries.get(title)] as [Entry, Entry],
      );
      this.#ordered = replace(
        previous.#ordered,
        successors.map(([old, now]) => [old.tiddler, now.tiddler]),
      );
      this.#kept = previous.#kept;
      this.#roughlyNewest = previous.#roughlyNewest && replace(previous.#roughlyNewest, successors);
      this.hasSameFields = successors.every(([old, now]) => old.fieldsDigest === now.fieldsDigest);
    } else {
      // Starting from the previous order leaves the sort next to nothing to do.
      const known = (previous ? previous.#ordered : []).flatMap(({ title }) => entries.get(title) ?? []);
      this.#ordered = [...new Set([...known, ...entries.values()])].sort(byTitle).map((entry) => entry.tiddler);
      this.#kept = new Map();
    }
  }

  /** Does work once for all collections with this outline, so it must depend on nothing else. */
  keep<Value>(key: string, work: () => Value): Value {
    if (!this.#kept.has(key)) this.#kept.set(key, work());
    return this.#kept.get(key) as Value;
  }

  get(title: string): WikiTiddler | undefined {
    return this.entries.get(title)?.tiddler;
  }

  /** Every tiddler, by title. */
  tiddlers(): readonly WikiTiddler[] {
    return this.#ordered;
  }

  /** What lists may show, by title. */
  readonly listed = lazy(() => this.tiddlers().filter((tiddler) => tiddler.role !== 'unlisted'));

  readonly pages = lazy(() => this.tiddlers().filter((tiddler) => tiddler.role === 'page'));

  /** The listed pages, the last changed first, and by title within a date. Undated ones come last. */
  readonly newestFirst = lazy(() => {
    this.#roughlyNewest ??= this.pages().map(({ title }) => this.entries.get(title) as Entry);
    return this.#roughlyNewest.sort((a, b) => b.time - a.time || byTitle(a, b)).map((entry) => entry.tiddler);
  });

  #titlesByTag(): ReadonlyMap<string, readonly string[]> {
    return this.keep('titles-by-tag', () => {
      const titles = new Map<string, string[]>();
      for (const tiddler of this.listed()) for (const tag of listedTagsOf(tiddler)) addTo(titles, tag, tiddler.title);
      return titles;
    });
  }

  tagged(tag: string): WikiTiddler[] {
    return this.listedUnder(tag).filter(({ tags }) => tags.includes(tag));
  }

  /** Those with the tag, or with one that is nested in it. */
  listedUnder(tag: string): WikiTiddler[] {
    const members = (this.#titlesByTag().get(tag) ?? []).map((title) => this.get(title) as WikiTiddler);
    return orderTagged(members, this.get(tag));
  }

  /** The tags of listed pages, system tags aside. */
  tags(): readonly string[] {
    return this.keep('tags', () => {
      const shown = [...this.#titlesByTag()].filter(
        ([tag, titles]) => !tag.startsWith('$:/') && titles.some((title) => this.get(title)?.role === 'page'),
      );
      return sortByTitle(shown, ([tag]) => tag).map(([tag]) => tag);
    });
  }

  readonly #names = lazy(() => new NameIndex(this.tiddlers()));

  /**
   * The tiddler read from `file PATH` (from the site's folder) or `bag PATH` (from its bag), or the one that has, in
   * lower case, `name END-OF-PATH`, `title TITLE` or `alias ALIAS`.
   */
  atPath(key: string): WikiTiddler | undefined {
    const space = key.indexOf(' ');
    return this.#names().find(key.slice(0, space), key.slice(space + 1));
  }

  /** Changes when one of the tiddlers, their order, or anything of them but their text does. */
  fieldsDigestOf(tiddlers: readonly WikiTiddler[]): string {
    return digestOf(tiddlers.map(({ title }) => this.entries.get(title)?.fieldsDigest).join());
  }

  /** Changes when anything does. */
  readonly digest = lazy(() => {
    const entries = this.#ordered.map(({ title }) => this.entries.get(title));
    return digestOf(entries.map((entry) => `${entry?.fieldsDigest}${entry?.textDigest}`).join());
  });
}
