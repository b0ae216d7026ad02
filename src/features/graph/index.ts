import { html } from '../../model/html.ts';
import type { Html } from '../../model/nodes.ts';
import type { Plugin } from '../../plugin-api/plugin.ts';
import type { PluginPageView } from '../../plugin-api/theme.ts';
import { GRAPH_CSS } from './css.ts';
import { graphOf } from './data.ts';

const PATH = 'pages/graph';
/** The plain list stops at these, and leads on to the list of all pages. */
const MOST_LISTED = 200;
const MOST_LINKS_LISTED = 5;

function figure({ urls, word, title }: PluginPageView): Html {
  const button = (key: string, steps: string, sign: string): Html =>
    html`<button type="button" value="${steps}" aria-label="${word(key)}">${sign}</button>`;
  return html`<figure class="site-graph" data-source="${urls.home}${PATH}.json" data-home="${urls.home}" aria-busy="true" hidden>
<p><label>${word('colourBy')} <select><option value="tag">${word('tags')}</option><option value="branch">${word('sections')}</option></select></label>
${button('zoomOut', '-1', '−')}${button('zoomIn', '1', '+')}<button type="button">${word('seeAll')}</button></p>
<div class="site-graph-stage" role="group" aria-label="${title}" tabindex="0"><a tabindex="-1" draggable="false" aria-hidden="true"><canvas></canvas><canvas></canvas></a></div>
<ul></ul></figure>`;
}

function list({ site, wiki, urls, word }: PluginPageView): Html {
  const link = (title: string): Html => html`<a href="${wiki.urlOf(title)}">${site.displayTitle(title)}</a>`;
  const pages = wiki.pages();
  const items = pages.slice(0, MOST_LISTED).map(({ title }) => {
    const links = site.links(title).slice(0, MOST_LINKS_LISTED);
    const targets = links.map((target, at) => [at > 0 ? ', ' : '→ ', link(target)]);
    return html`<li>${link(title)}${links.length > 0 && html` <small>${targets}</small>`}</li>`;
  });
  const more = pages.length > MOST_LISTED && html`<p><a href="${urls.index}">${word('index')}</a></p>`;
  return html`<ul class="site-graph-list">${items}</ul>${more}`;
}

function content(view: PluginPageView): Html {
  if (view.wiki.pages().length === 0) return html`<p>${view.word('empty')}</p>`;
  view.use('site-graph');
  return html`${figure(view)}${list(view)}`;
}

/** A map of all the pages and their links, over a plain list of them. */
export const graph = {
  name: 'graph',
  pages: () => [{ path: PATH, key: '', title: 'Graph', titleWord: 'siteGraph', content }],
  files: ({ site }) => [{ path: `${PATH}.json`, key: '', content: () => JSON.stringify(graphOf(site)) }],
  bundles: { 'site-graph': { css: GRAPH_CSS, scripts: ['src/features/graph/browser/index.ts'] } },
} satisfies Plugin;
