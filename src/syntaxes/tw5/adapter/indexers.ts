import type { Observer } from './observer.ts';
import type { Store } from './store.ts';
import type { Tw, TwWiki } from './types.ts';

interface Indexer {
  init?(): void;
  rebuild?(): void;
}

type IndexerClass = new (wiki: TwWiki) => Indexer;

/**
 * Lets plugins use their own indexers. No change is announced to one, so it is made anew for each version of the
 * content, behind a stand-in that a plugin may keep.
 */
export function addPluginIndexers({ modules, wiki }: Tw, store: Store, observer: Observer): void {
  const standIns = new Map<string, Indexer>();

  function standInFor(Kind: IndexerClass): Indexer {
    let made: { version: object; indexer: Indexer } | undefined;
    const current = (): Indexer => {
      observer.everything();
      if (made?.version !== store.version) {
        made = { version: store.version, indexer: new Kind(wiki) };
        made.indexer.init?.();
        made.indexer.rebuild?.();
      }
      return made.indexer;
    };
    return new Proxy(
      {},
      {
        get: (_target, name) => Reflect.get(current(), name),
        set: (_target, name, value) => Reflect.set(current(), name, value),
      },
    );
  }

  modules.forEachModuleOfType('indexer', (title, exports) => {
    // `Queries` does the work of the core's.
    if (title.startsWith('$:/core/')) return;
    for (const [name, Kind] of Object.entries(exports as Record<string, IndexerClass>))
      standIns.set(name, standInFor(Kind));
  });
  wiki.getIndexer = (name) => standIns.get(name) ?? null;
}
