import { type Content, type Html, html, rawHtml, type View } from 'tidpress';

/** It runs before the first paint, so that a chosen scheme never flashes the other. */
const RESTORE_SCHEME = html`<script>try{if(localStorage.scheme)document.documentElement.dataset.scheme=localStorage.scheme}catch{}</script>`;
/** Without an icon, browsers ask the host's root for one, which may lie outside the site. */
const NO_ICON = html`<link rel="icon" href="data:,">`;
const SEARCH_WORDS = ['search', 'tags', 'allTags', 'results', 'noResults', 'moreResults', 'searchFailed', 'close'];

// The theme's ids start with an underscore, which that of a heading never does.
export function document(view: View, main: Content): Html {
  const { language, direction, favicon, scheme } = view.site.info();
  return html`<!doctype html>
<html lang="${language}" dir="${direction}"${scheme && html` data-scheme="${scheme}" data-own-scheme="${scheme}"`}>
<head>${view.head()}${!favicon && NO_ICON}${RESTORE_SCHEME}${view.slot('head')}</head>
<body>
<header class="tp-site-header"><a class="tp-skip-link" href="#_main">${view.word('skip')}</a>${view.slot('header')}</header>
<nav class="tp-site-nav" id="_nav" data-site-nav popover aria-label="${view.word('menu')}">${view.slot('nav')}</nav>
<main id="_main">${main}</main>
<footer class="tp-site-footer">${view.slot('footer')}</footer>
</body>
</html>
`;
}

export function logo({ site, urls, shared }: View): Html {
  return shared('default:logo', () => html`<a class="tp-site-title" href="${urls.home}">${site.info().title}</a>`);
}

export function header({ urls, word, slot, shared }: View): Content {
  const tools = shared('default:tools', () => {
    const search =
      urls.search &&
      html`<button class="tp-search-button" aria-keyshortcuts="/ Control+K" data-index="${urls.search}" data-words='${rawJson(SEARCH_WORDS.map((key) => word(key)))}'><span>${word('search')}</span></button>`;
    return html`${search}<button class="tp-scheme-button" aria-label="${word('darkMode')}"></button><button class="tp-menu-button" popovertarget="_nav" aria-label="${word('menu')}"></button>`;
  });
  return [slot('logo'), tools];
}

/** JSON for an attribute in single quotes, where its many double quotes can stay as they are. */
function rawJson(value: unknown): Html {
  return rawHtml(html`${JSON.stringify(value)}`.html.replaceAll('&quot;', '"'));
}

export function footer({ site, urls, word, shared }: View): Html {
  return shared('default:footer', () => {
    const { title, author } = site.info();
    const download =
      urls.download && html` <a class="tp-download-link" href="${urls.download}" download>${word('download')}</a>`;
    return html`<span>${title}${author && ` · ${author}`}</span>${download}${urls.feed && html` <a class="tp-feed-link" href="${urls.feed}">${word('feed')}</a>`}`;
  });
}
