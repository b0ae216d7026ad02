// Which fields of the tiddlers without a listed page went into a page. Only those may be sent to readers.
import type { Read, Reads } from '../../incremental/reads.ts';
import { cached } from '../../model/cached.ts';
import type { RecordedWiki } from '../../wiki/recorded-wiki.ts';
import type { TiddlyWiki } from './adapter/tiddlywiki.ts';
import type { TwTiddler } from './adapter/types.ts';

/** A use that a filter made by name counts even inside a search. */
export type Use = readonly [title: string, field: string, isNamed?: true];

/** A use is noted as a read whose answer never changes, so that caches and threads hand it on like any other. */
export const USE = 'tw5-use';
/** The reads of code that goes through many tiddlers. What it looks at on the way is not what it shows. */
const SEARCHES = new Set(['tw5-all', 'tw5-list', 'tw5-filter', 'everything']);
const WALKS = ['each', 'eachTiddlerPlusShadows', 'eachShadowPlusTiddlers', 'eachShadow', 'forEachTiddler', 'search'];

type Method = (...args: unknown[]) => unknown;

/** What a filter takes by name, as in `[tag{$:/config/Topic}]`. */
function operandsOf(filter: string): Use[] {
  const operands = filter.replace(/\[[^[\]{}]*\]|<[^<>]*>/g, '').matchAll(/\{([^{}]+?)(?:!!([^{}]+)|##[^{}]+)?\}/g);
  return Array.from(operands, ([, title = '', field = 'text']) => [title, field]);
}

/** The uses among the reads of a body or a stylesheet. */
export function usesIn(reads: readonly Read[]): Use[] {
  return reads.flatMap(({ kind, argument }) => {
    if (kind === 'tw5-filter') return operandsOf((JSON.parse(argument) as [string])[0]);
    return kind === USE ? [JSON.parse(argument) as Use] : [];
  });
}

const readOf = (reads: Reads, use: Use): Read => reads.read(USE, JSON.stringify(use));

/** Runs a function so that, if it searches, its only uses are those that `filter` or a filter inside it names. */
function discreet(reads: Reads, method: Method, filter = ''): Method {
  return function (this: unknown, ...args) {
    const { value: outcome, reads: made } = reads.track(() => {
      try {
        return { result: method.apply(this, args) };
      } catch (error) {
        return { error };
      }
    });
    const uses = new Set(made.filter(({ kind, argument }) => kind === USE && !argument.endsWith('true]')));
    const isSearch = made.some(({ kind }) => SEARCHES.has(kind));
    reads.replay(isSearch ? made.filter((read) => !uses.has(read)) : made);
    const named = uses.size > 0 ? operandsOf(filter).filter((use) => uses.has(readOf(reads, use))) : [];
    reads.replay(named.map(([title, field]) => readOf(reads, [title, field, true])));
    if ('error' in outcome) throw outcome.error;
    return outcome.result;
  };
}

/** Has a newly started engine note its uses. */
export function noteUses({ wiki, store }: TiddlyWiki, { reads }: RecordedWiki): void {
  const watched = new WeakMap<TwTiddler, TwTiddler>();
  const watch = (tiddler: TwTiddler, title: string): TwTiddler => {
    const get = (fields: object, field: string | symbol): unknown => {
      if (typeof field === 'string') reads.replay([readOf(reads, [title, field])]);
      return Reflect.get(fields, field);
    };
    return Object.create(tiddler, { fields: { value: new Proxy(tiddler.fields, { get }), enumerable: true } });
  };
  const { getTiddler } = wiki;
  wiki.getTiddler = (title = '') => {
    const tiddler = getTiddler.call(wiki, title);
    if (!tiddler) return undefined;
    const role = store.entry(title)?.tiddler.role;
    // Without a role it is a shadow. A plugin's ordinary tiddlers are notes like any other.
    const isSentAnyway = role ? role === 'page' : title.startsWith('$:/');
    return isSentAnyway ? tiddler : cached(watched, tiddler, () => watch(tiddler, title));
  };

  const methods = wiki as unknown as Record<string, Method>;
  for (const name of WALKS) {
    const walk = methods[name] as Method;
    methods[name] = Object.assign(discreet(reads, walk), walk);
  }
  const compile = methods.compileFilter as Method;
  methods.compileFilter = function (filter) {
    return discreet(reads, compile.call(this, filter) as Method, String(filter));
  };
}
