import { messageOf } from '../../../model/diagnostics.ts';
import { lazy } from '../../../model/lazy.ts';
import type { Tiddler, WikiTiddler } from '../../../model/tiddler.ts';
import { Collection } from '../../../wiki/collection.ts';
import { buildTime } from '../../../wiki/recorded-wiki.ts';
import { NO_OBSERVER } from './observer.ts';
import { TiddlyWiki } from './tiddlywiki.ts';

const EMPTY = new Collection();
const world = { now: () => buildTime().getTime(), random: () => 0 };
const engine = lazy(() => {
  const started = new TiddlyWiki({ collection: EMPTY, code: [], observer: NO_OBSERVER, world });
  // A word in a comment may be what keeps a note from being published.
  started.store.showsComments = true;
  return started;
});
const admitted = new WeakMap<Tiddler, WikiTiddler>();
const collections = new WeakMap<readonly Tiddler[], Collection>();

function admit(tiddler: Tiddler): WikiTiddler {
  let result = admitted.get(tiddler);
  if (!result) {
    result = { type: '', bag: '', ...tiddler, wikitext: 'tw5', role: 'page', trusted: true };
    admitted.set(tiddler, result);
  }
  return result;
}

function collectionOf(tiddlers: readonly Tiddler[], context: readonly Tiddler[]): Collection {
  const previous = engine().store.collection;
  const around = collections.get(context) ?? new Collection(context.map(admit), previous);
  collections.set(context, around);
  const holdsAll = tiddlers.every((tiddler) => around.get(tiddler.title) === admit(tiddler));
  return holdsAll ? around : new Collection([...context, ...tiddlers].map(admit), around);
}

/** Throws unless the engine can run a filter. */
function check(filter: string): void {
  const { wiki } = engine();
  try {
    for (const { namedPrefix } of wiki.parseFilter(filter)) {
      if (namedPrefix && !wiki.getFilterRunPrefixes()[namedPrefix])
        throw new Error(`no run starts with ":${namedPrefix}"`);
    }
  } catch (error) {
    throw new Error(`The TW5 filter "${filter}" cannot be read: ${messageOf(error)}`);
  }
}

/** Applies a TW5 filter to tiddlers, with `context` as the wiki around them. None of their own code is run. */
export function runTw5Filter<Item extends Tiddler>(
  filter: string,
  tiddlers: readonly Item[],
  context: readonly Tiddler[] = tiddlers,
): Item[] {
  check(filter);
  const { wiki, store } = engine();
  store.show(collectionOf(tiddlers, context));
  const byTitle = new Map(tiddlers.map((tiddler) => [tiddler.title, tiddler]));
  const titles = new Set(wiki.filterTiddlers(filter, undefined, [...byTitle.keys()]));
  return [...titles].flatMap((title) => byTitle.get(title) ?? []);
}
