import { html } from '../../model/html.ts';
import { rawHtml } from '../../model/nodes.ts';
import type { SentFields, SentTiddlers, TiddlyWikiFiles } from '../../plugin-api/sent.ts';
import type { Site } from '../../plugin-api/site.ts';
import { scriptJson, settingsOf, sitePlugin, storeOf } from './store.ts';

/** KaTeX gives each formula twice. Without its fonts only the MathML is legible. */
const RENDERED_CSS = `
.tp-rendered .katex-html { display: none; }
.tp-rendered :is(img, video, svg) { max-inline-size: 100%; block-size: auto; }
.tp-rendered:has([data-confined]) { contain: paint; }`;

/** TiddlyWiki reads its own start-up code back from these attributes, and so can save itself. */
function bootElement({ text = '', ...fields }: SentFields) {
  const attributes = Object.entries(fields).map(([name, value]) => html` data-tiddler-${name}="${value}"`);
  return fields.type === 'text/css'
    ? html`<style${attributes}>${rawHtml(text)}</style>`
    : html`<script${attributes}>${rawHtml(text)}</script>`;
}

/** A single-file TiddlyWiki of what is sent. `css` is what the site's HTML needs in any theme. */
export function wikiFile(site: Site, sent: SentTiddlers, { boot, core, themes }: TiddlyWikiFiles, css: string): string {
  const { title, language, origin } = site.info();
  const all = [
    core,
    ...themes,
    ...storeOf(site, sent, { embeds: () => true, addressOf: site.absoluteUrl }),
    ...settingsOf(site),
    sitePlugin(sent, origin, `.tp-rendered { ${css} }${RENDERED_CSS}`),
  ];
  const store = [...new Map(all.map((fields) => [fields.title, fields])).values()];
  return html`<!doctype html>
<html lang="${language}">
<head>
<meta charset="utf-8">
<meta name="application-name" content="TiddlyWiki">
<meta name="tiddlywiki-version" content="${core.version}">
<meta name="viewport" content="width=device-width,initial-scale=1">
<meta name="robots" content="noindex">
<link id="faviconLink" rel="icon" href="data:,">
<title>${title}</title>
</head>
<body class="tc-body">
<script class="tiddlywiki-tiddler-store" type="application/json">[
${rawHtml(store.map(scriptJson).join(',\n'))}
]</script><div id="storeArea" style="display:none;"></div>
<div id="bootKernel" style="display:none;">${boot.map(bootElement)}</div>
</body>
</html>
`.html;
}
