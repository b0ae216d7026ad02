import { toHtml } from '../model/html.ts';
import { type Node, rawHtml } from '../model/nodes.ts';
import type { WikiTiddler } from '../model/tiddler.ts';
import type { Wiki } from '../plugin-api/wiki.ts';
import { sanitize } from './sanitize.ts';
import type { Scope } from './scope.ts';

/** Words that can be neither markup nor code, whatever they are joined to. */
const HARMLESS = /^[\p{L}\p{M}\p{N} .,_-]*$/u;
const AUTHORS_OWN = ['title', 'text', 'tags', 'fields', 'type', 'creator', 'modifier', 'origin'] as const;

function isHarmless(value: unknown): boolean {
  if (typeof value === 'string') return HARMLESS.test(value);
  return typeof value !== 'object' || value === null || Object.entries(value).flat().every(isHarmless);
}

/** Renders in safe mode from within a scope that may be trusted. */
export function renderSafely(scope: Scope, render: (scope: Scope) => Node[]): Node[] {
  const nodes = render(scope.narrowed({ trusted: false }));
  return scope.trusted ? [rawHtml(sanitize(toHtml(nodes), scope.session.settings.sanitize))] : nodes;
}

/**
 * Notices when trusted code is handed what an untrusted author wrote. Nobody can tell where a string goes from there,
 * so all wikitext that the code makes afterwards renders in safe mode.
 */
export class Taint {
  isTainted = false;
  #views: Map<WikiTiddler, WikiTiddler> | undefined;

  /** Hands over a value that came from a tiddler, or from one that may be untrusted. */
  pass<Value>(value: Value, from?: WikiTiddler): Value {
    if (!from?.trusted && !this.isTainted) this.isTainted = !isHarmless(value);
    return value;
  }

  /** Renders something whose words the code can read, and notices if an untrusted tiddler had a part in it. */
  watchRendering<Result>({ session: { spent } }: Scope, render: () => Result): Result {
    const before = spent.untrustedScopes;
    const result = render();
    this.isTainted ||= spent.untrustedScopes > before;
    return result;
  }

  render(scope: Scope, render: (scope: Scope) => Node[]): Node[] {
    return this.isTainted ? renderSafely(scope, render) : render(scope);
  }

  watchTiddler(tiddler: WikiTiddler): WikiTiddler {
    if (tiddler.trusted) return tiddler;
    this.#views ??= new Map();
    let view = this.#views.get(tiddler);
    if (!view) {
      const properties = Object.getOwnPropertyDescriptors<object>(tiddler);
      for (const name of AUTHORS_OWN) properties[name] = { enumerable: true, get: () => this.pass(tiddler[name]) };
      view = Object.defineProperties({}, properties) as WikiTiddler;
      this.#views.set(tiddler, view);
    }
    return view;
  }

  watchWiki(wiki: Wiki): Wiki {
    const watchAll = (tiddlers: readonly WikiTiddler[]): WikiTiddler[] => tiddlers.map(this.watchTiddler, this);
    return {
      get: (title) => {
        const tiddler = wiki.get(title);
        return tiddler && this.watchTiddler(tiddler);
      },
      has: (title) => wiki.has(title),
      all: () => watchAll(wiki.all()),
      pages: () => watchAll(wiki.pages()),
      tagged: (tag) => watchAll(wiki.tagged(tag)),
      tags: () => {
        const tags = wiki.tags();
        this.isTainted ||= tags.some((tag) => !isHarmless(tag) && !wiki.tagged(tag).some(({ trusted }) => trusted));
        return tags;
      },
      filter: (filter) => watchAll(wiki.filter(filter)),
      urlOf: (title) => wiki.urlOf(title),
      tagUrl: (tag) => wiki.tagUrl(tag),
      readFile: (path) => wiki.readFile(path),
      now: () => wiki.now(),
    };
  }
}
