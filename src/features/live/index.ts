import type { Bundle, PluginFile } from '../../plugin-api/output.ts';
import type { Plugin } from '../../plugin-api/plugin.ts';
import type { Sending, TiddlyWikiFiles } from '../../plugin-api/sent.ts';
import { DOWNLOAD_FILE } from '../../plugin-api/sent.ts';
import type { Site } from '../../plugin-api/site.ts';
import { wikiFile } from './download.ts';
import { LivePages } from './pages.ts';
import { PLUGIN, settingsOf } from './store.ts';

interface Sources {
  /** What may leave a site. Nothing else of the wiki's source is looked at here. */
  sendingOf(site: Site): Sending;
  tiddlyWiki(): TiddlyWikiFiles;
}

const BROWSER = './src/features/live/browser';
export const LIVE_BUNDLES: Readonly<Record<string, Bundle>> = {
  live: { css: `@import '${BROWSER}/widgets.css';`, scripts: [`${BROWSER}/index.ts`] },
};

/** Pages that run TiddlyWiki in the reader's browser. */
export function live({ sendingOf, tiddlyWiki }: Sources, skipTemplates: readonly string[] = []): Plugin {
  const pages = new LivePages(tiddlyWiki, skipTemplates);
  return {
    name: 'live',
    bundles: LIVE_BUNDLES,
    files({ site }): PluginFile[] {
      const sending = sendingOf(site);
      if (sending.livePages().length === 0) return [];
      return pages.files(site, sending).map(({ path, text }) => ({ path, key: '', content: () => text }));
    },
    slots: { headEnd: (view, inherited) => [inherited(), pages.head(view, sendingOf(view.site))] },
  };
}

/** The published tiddlers as a single-file TiddlyWiki. `css` is what the site's HTML needs in any theme. */
export const download = ({ sendingOf, tiddlyWiki }: Sources, css: string): Plugin => ({
  name: 'download',
  files: ({ site }) => [
    { path: DOWNLOAD_FILE, key: '', content: () => wikiFile(site, sendingOf(site).shared(), tiddlyWiki(), css) },
  ],
});

/** The tiddlers that go with those that are sent: TiddlyWiki's own, and what stands in for the wiki's settings. */
export function addedTitles(site: Site, { boot, core, themes }: TiddlyWikiFiles, hasDownload: boolean): string[] {
  return [...[core, ...boot, ...(hasDownload ? themes : []), ...settingsOf(site)].map(({ title }) => title), PLUGIN];
}
