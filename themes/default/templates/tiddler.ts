import { type Content, type Html, html, type TiddlerView, type View } from 'tidpress';
import { steps } from './navigation.ts';
import { pageLink, time } from './parts.ts';

const LONG_TITLE = 48;
const MOST_HEADINGS = 60;

/** The heading with which the text repeats its title, as in a tiddler MyFern that opens with "! My fern". */
function ownHeading({ body }: TiddlerView): string | undefined {
  return body.html.html.startsWith('<h2 data-repeats-title') ? body.headings[0]?.text : undefined;
}

function article(view: TiddlerView, kind: string, rail?: Content): Html {
  const { slot } = view;
  const repeated = ownHeading(view);
  const title = repeated ?? view.heading;
  return html`<article class="${kind}${repeated && ' tp-repeats-title'}">
<header class="tp-page-header">${slot('breadcrumbs')}<h1${title.length > LONG_TITLE && html` class="long"`}>${title}</h1>${slot('meta')}</header>
<div class="tp-page-text">${slot('beforeBody')}${view.content}${slot('afterBody')}${pageEnd(view)}</div>
${rail}${slot('backlinks')}
</article>`;
}

export function standard(view: TiddlerView): Html {
  return article(view, 'tp-page', html`<div class="tp-rail">${view.slot('toc')}${view.slot('graph')}</div>`);
}

/** The whole width for the text, for big tables and pictures. */
export function wide(view: TiddlerView): Html {
  return article(view, 'tp-page-wide');
}

export function meta(view: View): Content {
  if (!view.tiddler) return undefined;
  const { wiki, word } = view;
  const { hidesDates, hidesTags } = view.site.info();
  const isOfWiki = view.tiddler.wikitext === 'tw5';
  const [created, updated] =
    isOfWiki && hidesDates ? [] : [time(view, view.tiddler.created), time(view, view.tiddler.modified)];
  const tags = (isOfWiki && hidesTags ? [] : view.tiddler.tags).flatMap((tag) => {
    const url = wiki.tagUrl(tag);
    return url ? html`<li><a href="${url}">${tag}</a></li>` : [];
  });
  if (!created && !updated && tags.length === 0) return undefined;
  return html`<div class="tp-page-meta">${created && html`<span>${word('created')} ${created}</span> `}${
    updated && updated.html !== created?.html && html`<span>${word('updated')} ${updated}</span> `
  }${tags.length > 0 && html`<ul class="tp-tag-list">${tags}</ul>`}</div>`;
}

/** Ways onward: to the pages that have this one as their tag, to its source, and along the navigation. */
function pageEnd(view: TiddlerView): Content {
  const { title, editUrl, word } = view;
  const tagUrl = view.wiki.tagUrl(title);
  const links = [
    tagUrl && html`<a class="tp-tagged-link" href="${tagUrl}">${word('tagged', { tag: title })}</a>`,
    editUrl && html`<a class="tp-edit-link" href="${editUrl}">${word('edit')}</a>`,
  ];
  return [(tagUrl || editUrl) && html`<p class="tp-page-links">${links}</p>`, steps(view)];
}

export function toc(view: View): Content {
  if (view.kind !== 'tiddler') return undefined;
  const headings = view.body.headings.slice(ownHeading(view) ? 1 : 0);
  if (headings.length < 2) return undefined;
  const [top = 1, second = top] = [...new Set(headings.map(({ level }) => level))].sort();
  const twoLevels = headings.filter(({ level }) => level <= second);
  const shown = twoLevels.length > MOST_HEADINGS ? headings.filter(({ level }) => level === top) : twoLevels;
  const items = shown.map(
    ({ level, id, text }) => html`<li${level > top && html` class="sub"`}><a href="#${id}">${text}</a></li>`,
  );
  const label = view.word('contents');
  return html`<nav class="tp-toc" aria-label="${label}"><details><summary>${label}</summary><ol>${items}</ol></details></nav>`;
}

export function backlinks(view: View): Content {
  if (view.kind !== 'tiddler') return undefined;
  const { first, count, url } = view.backlinks();
  if (count === 0) return undefined;
  const items = first.map(
    ({ title, context }) =>
      html`<li>${pageLink(view, title)}${context !== '' && context !== view.title && html`<p>${context}</p>`}</li>`,
  );
  const more = url && html`<a class="tp-more-link" href="${url}">${view.word('allBacklinks', { count })}</a>`;
  return html`<section class="tp-backlinks"><h2>${view.word('backlinks')}</h2><ul class="tp-cards">${items}</ul>${more}</section>`;
}
