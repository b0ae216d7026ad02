import { isBinaryType } from '../../model/content-types.ts';
import { digestOf } from '../../model/digest.ts';
import { html } from '../../model/html.ts';
import { lazy } from '../../model/lazy.ts';
import { type Content, rawHtml } from '../../model/nodes.ts';
import { formatTitleList } from '../../model/tiddler.ts';
import type { Sending, SentTiddlers, TiddlyWikiFiles } from '../../plugin-api/sent.ts';
import type { Site } from '../../plugin-api/site.ts';
import type { View } from '../../plugin-api/theme.ts';
import type { LiveData, LivePage } from './browser/tiddlywiki.ts';
import { scriptJson, settingsOf, sitePlugin, storeOf } from './store.ts';

interface HashedFile {
  readonly path: string;
  readonly text: string;
}

const hashed = (name: string, extension: string, text: string): HashedFile => ({
  path: `assets/${name}.${digestOf(text).slice(0, 10)}.${extension}`,
  text,
});

function engineOf({ boot, core }: TiddlyWikiFiles): HashedFile {
  const scripts = boot.flatMap(({ type, text }) => (type === 'text/css' ? [] : text));
  return hashed('tiddlywiki', 'js', `$tw.preloadTiddlers.push(${JSON.stringify(core)});\n${scripts.join(';\n')}\n`);
}

/** Pages may compute with a table or a data file, so its text goes along. Pictures and media are fetched when shown. */
function dataOf(site: Site, sent: SentTiddlers): LiveData {
  const embeds = (type: string): boolean => !isBinaryType(type) && !type.startsWith('image/');
  return { tiddlers: storeOf(site, sent, { embeds, addressOf: (url) => url }), addresses: sent.addresses };
}

/** The files that a recipe's live pages share, and what each page says of itself. */
export class LivePages {
  readonly #engine: () => HashedFile;
  readonly #skipTemplates: readonly string[];

  constructor(files: () => TiddlyWikiFiles, skipTemplates: readonly string[]) {
    this.#skipTemplates = skipTemplates;
    this.#engine = lazy(() => engineOf(files()));
  }

  /** The engine, the plugins and the other tiddlers are three files, so that editing a note leaves two in caches. */
  files(site: Site, sending: Sending): HashedFile[] {
    return site.shared('live:files', () => {
      const sent = sending.shared();
      const plugins = sent.tiddlers.filter(({ form }) => form === 'plugin');
      const { tiddlers, addresses } = dataOf(site, {
        ...sent,
        tiddlers: sent.tiddlers.filter((one) => !plugins.includes(one)),
      });
      const notes: LiveData = { tiddlers: [...tiddlers, ...settingsOf(site), sitePlugin(sent)], addresses };
      return [
        this.#engine(),
        hashed('plugins', 'json', JSON.stringify(dataOf(site, { tiddlers: plugins, addresses: [] }))),
        hashed('tiddlers', 'json', JSON.stringify(notes)),
      ];
    });
  }

  head(view: View, sending: Sending): Content {
    const shown = view.kind === 'home' ? view.featured.map(({ tiddler }) => tiddler) : [view.tiddler];
    const bodies = shown.map((tiddler) => (tiddler && sending.isLive(tiddler.title) ? tiddler.title : null));
    const titles = bodies.filter((title) => title !== null);
    if (titles.length === 0) return undefined;
    view.use('live');
    const [engine = '', ...data] = this.files(view.site, sending).map(({ path }) => view.urls.home + path);
    const own = titles.map((title) => dataOf(view.site, sending.ownOf(title)));
    const page: LivePage = {
      bodies,
      skipTemplates: formatTitleList(this.#skipTemplates),
      engine,
      data,
      tiddlers: own.flatMap(({ tiddlers }) => tiddlers),
      addresses: own.flatMap(({ addresses }) => addresses),
    };
    return html`<script type="application/json" data-live>${rawHtml(scriptJson(page))}</script>`;
  }
}
