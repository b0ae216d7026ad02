import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Project } from '../config/settings.ts';
import { cards } from '../features/cards/index.ts';
import { dataExport } from '../features/data-export/index.ts';
import { diagrams } from '../features/diagrams/index.ts';
import { feeds } from '../features/feeds/index.ts';
import { graph } from '../features/graph/index.ts';
import { hosts } from '../features/hosts/index.ts';
import { images } from '../features/images/index.ts';
import { download, LIVE_BUNDLES, live } from '../features/live/index.ts';
import { redirects } from '../features/redirects/index.ts';
import { search } from '../features/search/index.ts';
import { sitemap } from '../features/sitemap/index.ts';
import type { Bundle } from '../plugin-api/output.ts';
import type { Plugin } from '../plugin-api/plugin.ts';
import { Registry } from '../plugin-api/registry.ts';
import type { Site } from '../plugin-api/site.ts';
import type { RecipeSite } from '../site/recipe-site.ts';
import { BODY_CSS } from '../syntaxes/body-css.ts';
import { tiddlyWikiFiles } from '../syntaxes/tw5/package-files.ts';
import { writesToPublic } from './output/public-files.ts';
import { threadCount } from './threads/thread-count.ts';

/** The bundles of all features, which the package holds ready-made. Their `scripts` are paths from the package's folder. */
export const BUILT_IN_BUNDLES: Readonly<Record<string, Bundle>> = {
  ...LIVE_BUNDLES,
  ...diagrams.bundles,
  ...graph.bundles,
};

/** The features that take part in rendering bodies, which other threads need too. */
export const RENDERING_FEATURES: readonly Plugin[] = [diagrams];

/** Tiddlers' source leaves a site only through its own rule, which is no part of the plugin API. */
const SENT = { sendingOf: (site: Site) => (site as RecipeSite).sent, tiddlyWiki: tiddlyWikiFiles };

/** The project with the built-in features that its settings ask for. Of two with one file, the first makes it. */
export function withFeatures(project: Project): Project {
  const { settings, registry } = project;
  const { origin, publicDir, host } = settings;
  const custom = settings.feeds || {};
  // A sitemap's addresses must be absolute.
  const hasSitemap = settings.sitemap && origin !== undefined;
  const features: (Plugin | false)[] = [
    ...RENDERING_FEATURES,
    settings.feeds && feeds({ size: settings.feedSize, custom }),
    hasSitemap && sitemap,
    settings.api && dataExport(registry.serializers),
    settings.live.length > 0 && live(SENT, settings.skipTemplates),
    settings.download && download(SENT, BODY_CSS),
    graph,
    settings.images && images,
    settings.cards && cards(),
    redirects,
    settings.search && search({ processes: threadCount() }),
    hosts({
      host,
      hasSitemap,
      feedFiles: settings.feeds ? ['feed.atom', ...Object.keys(custom), 'tags/:tag/feed.atom'] : [],
      isPublicFolder: (path) =>
        publicDir !== undefined && !writesToPublic(settings) && existsSync(join(publicDir, path)),
    }),
  ];
  const enabled = features.filter((feature) => feature !== false);
  return { ...project, registry: new Registry(registry.plugins, enabled) };
}
