// The reading side of Classic's `store`. Every answer comes from the recorded wiki.
import { LIMITS } from '../../../model/limits.ts';
import { compareText } from '../../../model/order.ts';
import { fieldOf, type WikiTiddler } from '../../../model/tiddler.ts';
import type { Taint } from '../../../render/taint.ts';
import { textForClassic } from '../../../wiki/comments/public-text.ts';
import type { RecordedWiki } from '../../../wiki/recorded-wiki.ts';
import { runClassicFilter, valueIn } from '../macros/filter.ts';
import { missingTitles, orphans } from '../macros/link-graph.ts';
import { findPassage, slicesIn, standIn } from '../macros/passage.ts';
import type { Realm } from './realm.ts';
import type { ClassicTiddler, ClassicTiddlers } from './tiddlers.ts';

export interface StoreHost {
  readonly realm: Realm;
  readonly wiki: RecordedWiki;
  readonly taint: Taint;
  readonly tiddlers: ClassicTiddlers;
  /** `config.shadowTiddlers`. */
  shadows(): Record<string, unknown>;
}

type Reference = string | ClassicTiddler | null | undefined;
type Visitor = (...args: unknown[]) => unknown;

const STANDARD_FIELDS = ['title', 'text', 'modifier', 'modified', 'created', 'creator', 'tags'];

/** The order of a Classic file. */
const inStoreOrder = (a: WikiTiddler, b: WikiTiddler): number =>
  (a.position ?? 0) - (b.position ?? 0) || compareText(a.title, b.title);

function textMethods({ wiki, taint, shadows }: StoreHost) {
  const shadowText = (title: string): string | undefined =>
    Object.hasOwn(shadows(), title) ? String(shadows()[title]) : undefined;
  function getTiddlerText(reference: unknown, fallback: string | null = null): string | null {
    const passage = reference ? findPassage(wiki, String(reference), shadowText) : undefined;
    if (!passage) return fallback;
    const { tiddler, text } = passage;
    return taint.pass(text === tiddler.text ? textForClassic(tiddler) : text, tiddler);
  }
  function getRecursiveTiddlerText(title: string, fallback?: string, depth = 0): string | null {
    const inner = (whole: string, name: string): string =>
      (depth > 0 && getRecursiveTiddlerText(name, whole, Math.min(depth, LIMITS.expansionDepth) - 1)) || whole;
    return getTiddlerText(title)?.replace(/\[\[([^\]]+)\]\]/g, inner) ?? fallback ?? null;
  }
  const getTiddlerSlice = (title: string, name: string): string | undefined =>
    getTiddlerText(`${title}::${name}`) ?? undefined;
  const getTiddlerSlices = (title: string, names: string[]): object =>
    Object.fromEntries(names.map((name) => [name, getTiddlerSlice(title, name)]).filter(([, value]) => value));
  return {
    getTiddlerText,
    getRecursiveTiddlerText,
    getTiddlerSlice,
    getTiddlerSlices,
    calcAllSlices: (title: string) => getTiddlerSlices(title, [...slicesIn(getTiddlerText(title) ?? '').keys()]),
    isShadowTiddler: (title: string) => shadowText(title) !== undefined,
    getShadowTiddlerText: (title: string) => shadowText(title) ?? '',
  };
}

export function storeMethods(host: StoreHost): object {
  const { realm, wiki, taint, tiddlers } = host;
  const wrap = (sources: readonly WikiTiddler[]): ClassicTiddler[] =>
    realm.array(sources.map((source) => tiddlers.of(source)));
  const everything = (): WikiTiddler[] => wiki.all().toSorted(inStoreOrder);
  const getTiddler = (title: unknown): ClassicTiddler | null => {
    const source = wiki.get(String(title));
    return source ? tiddlers.of(source) : null;
  };
  const resolveTiddler = (tiddler: Reference): ClassicTiddler | null =>
    typeof tiddler === 'string' ? getTiddler(tiddler) : (tiddler ?? null);

  function getValue(reference: Reference, field: string): string | undefined {
    const tiddler = resolveTiddler(reference);
    const name = field === 'tiddler' ? 'title' : field.toLowerCase();
    const source = tiddlers.sourceOf(tiddler);
    if (!source) return tiddler ? (tiddler.fields[name] ?? Reflect.get(tiddler, name)) : undefined;
    if (name === 'created' || name === 'modified') return valueIn(source, name).slice(0, 12);
    return taint.pass(
      name === 'text' ? textForClassic(source) : (fieldOf(source, field) ?? fieldOf(source, name)),
      source,
    );
  }

  function sortTiddlers(list: ClassicTiddler[], order = 'title'): ClassicTiddler[] {
    const field = order.replace(/^[-+]/, '');
    const direction = order.startsWith('-') ? -1 : 1;
    const keyOf = (tiddler: ClassicTiddler): string => {
      // Sorting hands no value to the code, so it reads past the taint.
      const source = tiddlers.sourceOf(tiddler);
      const key = source ? valueIn(source, field) : String(getValue(tiddler, field) ?? '');
      return field === 'title' ? key.toLowerCase() : key;
    };
    const keys = new Map(list.map((tiddler) => [tiddler, keyOf(tiddler)]));
    return list.sort((a, b) => direction * compareText(keys.get(a) ?? '', keys.get(b) ?? ''));
  }
  const sorted = (sources: readonly WikiTiddler[], order?: string): ClassicTiddler[] =>
    sortTiddlers(wrap(sources), order || 'title');

  function reverseLookup(field: string, value: string, isWanted: boolean, order?: string): ClassicTiddler[] {
    const matches = (source: WikiTiddler): boolean => {
      if (field === 'links') return tiddlers.of(source).links.includes(value);
      return field === 'tags' ? source.tags.includes(value) : fieldOf(source, field) === value;
    };
    return sorted(
      everything().filter((source) => matches(source) === Boolean(isWanted)),
      order,
    );
  }

  return {
    ...textMethods(host),
    getTiddler,
    fetchTiddler: (title: string) => getTiddler(title) ?? undefined,
    tiddlerExists: (title: string) => wiki.has(String(title)),
    isAvailable: (title: string) => wiki.has(String(title)) || Object.hasOwn(host.shadows(), title),
    resolveTiddler,
    getValue,
    sortTiddlers,
    reverseLookup,
    getTaggedTiddlers: (tag: string, order?: string) => sorted(wiki.tagged(String(tag)).toSorted(inStoreOrder), order),
    getValueTiddlers: (field: string, value: string, order?: string) => reverseLookup(field, value, true, order),
    getReferringTiddlers: (title: string, _unused: unknown, order?: string) =>
      reverseLookup('links', title, true, order),
    filterTiddlers: (filter?: string) => wrap(runClassicFilter(wiki, filter ?? '')),
    getMissingLinks: () =>
      realm.array(taint.pass(missingTitles(wiki), wiki.pages().find(({ trusted }) => !trusted) ?? standIn(''))),
    getOrphans: () => realm.array(orphans(wiki, wiki.pages()).map((source) => tiddlers.of(source).title)),
    getShadowed: () => realm.array(Object.keys(host.shadows()).sort(compareText)),
    getTiddlers(order?: string, excludedTag = '') {
      const sources = everything().filter(({ tags }) => !tags.includes(excludedTag));
      // Unlike the store's other lists, this one tells capitals from small letters.
      if (order === 'title') return wrap(sources.sort((a, b) => compareText(a.title, b.title)));
      return order ? sorted(sources, order) : wrap(sources);
    },
    forEachTiddler(visit: Visitor) {
      // The title is handed over with every tiddler, and counts as read only where the visitor could use it.
      const usesTitle = mayUseFirstParameter(visit);
      for (const source of everything())
        visit.call(this, usesTitle ? taint.pass(source.title, source) : source.title, tiddlers.of(source));
    },
    forEachField(reference: Reference, visit: Visitor, isCustomOnly?: boolean) {
      const tiddler = resolveTiddler(reference);
      for (const name of tiddler ? [...Object.keys(tiddler.fields), ...(isCustomOnly ? [] : STANDARD_FIELDS)] : []) {
        const result = visit(tiddler, name, getValue(tiddler, name));
        if (result) return result;
      }
      return undefined;
    },
    getTags(excludedTag?: string) {
      const counts = new Map<string, number>();
      for (const source of wiki.all())
        for (const tag of taint.pass(source.tags, source)) counts.set(tag, (counts.get(tag) ?? 0) + 1);
      const shown = [...counts].filter(([tag]) => !(excludedTag && wiki.get(tag)?.tags.includes(excludedTag)));
      return realm.array(
        shown.sort(([a], [b]) => compareText(a.toLowerCase(), b.toLowerCase())).map((pair) => realm.array(pair)),
      );
    },
    search(pattern: RegExp, order?: string, excludedTag = '', isInverted = false) {
      const matches = (source: WikiTiddler): boolean =>
        [source.title, textForClassic(source)].some((text) => text.search(pattern) !== -1);
      return sorted(
        everything().filter((source) => !source.tags.includes(excludedTag) && matches(source) !== Boolean(isInverted)),
        order,
      );
    },
    isDirty: () => false,
  };
}

/** False only for a plain function that names its first parameter and never mentions it again. */
function mayUseFirstParameter(visit: Visitor): boolean {
  const source = Function.prototype.toString.call(visit);
  const name = /^(?:function\s*\w*\s*)?\(\s*(\w+)\s*[,)]/.exec(source)?.[1];
  return (
    !name ||
    /\b(?:arguments|eval)\b/.test(source) ||
    (source.match(new RegExp(`(?<![\\w$]|[^.]\\.)${name}\\b`, 'g'))?.length ?? 0) > 1
  );
}
