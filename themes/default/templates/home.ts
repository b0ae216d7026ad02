import type { WikiTiddler } from 'tidpress';
import { type Content, type HomeView, type Html, html } from 'tidpress';
import { steps } from './navigation.ts';
import { entry, pageLink, tagCloud } from './parts.ts';

function section(view: HomeView, heading: string, url: string, content: Content): Html {
  return html`<section class="tp-home-section"><div><h2>${heading}</h2> <a class="tp-more-link" href="${url}">${view.word('seeAll')}</a></div>${content}</section>`;
}

/** `index` and `README` say nothing to a reader. */
function isOnlyFileName({ site }: HomeView, { title, origin }: WikiTiddler): boolean {
  return !!origin?.isNamedByFile && /^(?:_?index|readme|home)$/i.test(site.displayTitle(title));
}

export function home(view: HomeView): Html {
  const { site, urls, word, featured } = view;
  const { title, description } = site.info();
  const latest = view.latest();
  const tags = view.topTags();
  const isDated = latest.some(({ modified, created }) => modified ?? created);
  const cards = html`<ul class="tp-cards">${latest.map((tiddler) => entry(view, tiddler, site.summary(tiddler.title)))}</ul>`;
  const stories = featured.map(
    ({ tiddler, content }) =>
      html`<article class="tp-story">${site.displayTitle(tiddler.title) !== title && !isOnlyFileName(view, tiddler) && html`<h2>${pageLink(view, tiddler.title)}</h2>`}${content}</article>`,
  );
  return html`<header class="tp-hero"><h1>${title}</h1>${description && html`<p>${description}</p>`}</header>
${stories}${steps(view)}
${latest.length > 0 && section(view, word(isDated ? 'recent' : 'explore'), isDated ? urls.recent : urls.index, cards)}
${tags.length > 0 && section(view, word('tags'), urls.tags, tagCloud(tags))}
${latest.length + stories.length === 0 && html`<p class="tp-note">${word('empty')}</p>`}`;
}
