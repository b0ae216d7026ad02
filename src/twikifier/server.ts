import type { Project } from '../config/settings.ts';
import type { Wikitext } from '../model/content-types.ts';
import { type Diagnostic, messageOf } from '../model/diagnostics.ts';
import type { Tiddler, WikiTiddler } from '../model/tiddler.ts';
import { RecipeResolver } from '../select/resolver.ts';
import { FragmentRenderer } from '../site/fragments.ts';
import { collectionUrlOf, LiveCollections } from './collections.ts';
import { liveAddresses, parseRequest, type RenderRequest, withLiveLinks } from './protocol.ts';
import { listenOn, type SocketServer } from './socket-server.ts';

export interface RenderServerOptions extends Pick<Project, 'settings' | 'registry'> {
  readonly socket: string;
  /** Where collections may be fetched from. */
  readonly origins: readonly string[];
  /** The wiki for a request whose collection is not fetched. */
  readonly tiddlers: readonly WikiTiddler[];
  /** The address of the collection for a request that names none. */
  readonly collection?: string;
  /** The syntax of requests. */
  readonly type: string;
  /** The syntax of fetched tiddlers that have no type. */
  readonly wikitext: Wikitext;
  report(diagnostics: readonly Diagnostic[]): void;
}

/** A macro, a widget, a transclusion, a link or a WikiWord. Other text comes out the same with any collection. */
const NEEDS_WIKI = /<[<$]|\{\{|\[|[\p{L}\p{N}_-]\p{Lu}/u;

/** Serves twikifier's protocol. Everything renders in safe mode. */
export function startRenderServer(options: RenderServerOptions): Promise<SocketServer> {
  const { registry, type, wikitext, report } = options;
  const { sanitize: { allowAttributes = {}, ...sanitize } = {} } = options.settings;
  const settings = {
    ...options.settings,
    safe: true,
    recipes: [],
    publish: [],
    deferTransclusions: true,
    sanitize: {
      ...sanitize,
      allowAttributes: { ...allowAttributes, span: [...(allowAttributes.span ?? []), 'tiddler'] },
    },
  };
  const rendererFor = (tiddlers: readonly WikiTiddler[], url?: URL): FragmentRenderer =>
    new FragmentRenderer(tiddlers, { registry, settings, addresses: liveAddresses(url?.href) });

  function admit(tiddlers: Tiddler[]): readonly WikiTiddler[] {
    const bag = { name: 'main', description: '', policy: { accept: ['NONE'] }, wikitext, tiddlers };
    const { selections, diagnostics } = new RecipeResolver({ settings, registry }).select({ bags: [bag], recipes: [] });
    report(diagnostics);
    return selections[0]?.tiddlers ?? [];
  }

  const fallback = rendererFor(options.tiddlers);
  const collections = new LiveCollections(options.origins, (tiddlers, url) => rendererFor(admit(tiddlers), url));

  async function wikiFor({ collection, text, cookie }: RenderRequest): Promise<FragmentRenderer> {
    const address = collection || options.collection;
    if (!address || !NEEDS_WIKI.test(text)) return fallback;
    const url = collectionUrlOf(address);
    try {
      if (!url) throw new Error('its address is no HTTP URL');
      return await collections.get(url, cookie);
    } catch (error) {
      const message = `A text is rendered without its collection: ${messageOf(error)}.`;
      report([{ severity: 'warning', code: 'remote-failed', file: url?.href, message }]);
      return url && options.tiddlers.length === 0 ? rendererFor([], url) : fallback;
    }
  }

  return listenOn(options.socket, {
    async answer(bytes) {
      const request = parseRequest(bytes);
      const renderer = await wikiFor(request);
      const text = { title: '', text: request.text, tags: [], fields: {}, type, bag: '', wikitext, trusted: false };
      const { html, diagnostics } = renderer.render(text);
      report(diagnostics);
      return withLiveLinks(html);
    },
    onFailure: (cause) =>
      report([{ severity: 'warning', code: 'request-failed', message: `A request failed: ${cause}.` }]),
  });
}
