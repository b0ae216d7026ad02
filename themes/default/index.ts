import { defineTheme } from 'tidpress';
import { document, footer, header, logo } from './templates/document.ts';
import { graph } from './templates/graph.ts';
import { home } from './templates/home.ts';
import { list, notFound, plugin, tags } from './templates/lists.ts';
import { breadcrumbs, nav } from './templates/navigation.ts';
import { backlinks, meta, standard, toc, wide } from './templates/tiddler.ts';
import { translations } from './translations/index.ts';
import { words } from './words.ts';

/** The theme under every other. tidpress bundles `styles/index.css` and `scripts/index.ts` with it. */
export default defineTheme({
  document,
  layouts: { default: standard, wide },
  pages: { home, list, tags, notFound, plugin },
  slots: { header, logo, nav, breadcrumbs, meta, toc, graph, backlinks, footer },
  words,
  translations,
});
