import {
  type Content,
  type Html,
  html,
  type ListView,
  type NotFoundView,
  type PluginPageView,
  type TagCount,
  type TagsView,
} from 'tidpress';
import { entry, pageLink, tagCloud } from './parts.ts';

const MOST_TAGS_UNGROUPED = 40;

/** Links to the first, last and nearest pages, so that the row stays short however long the list is. */
function pager({ pagination: { current, last, urlOf }, word }: ListView | TagsView): Content {
  if (last === 1) return undefined;
  const numbers = [...new Set([1, current - 1, current, current + 1, last])].filter(
    (page) => page >= 1 && page <= last,
  );
  const links = numbers.map((page, index) => [
    page - (numbers[index - 1] ?? 0) > 1 && html`<span>…</span>`,
    html`<a href="${urlOf(page)}"${page === current && html` aria-current="page"`}>${page}</a>`,
  ]);
  const previous = current > 1 && html`<a rel="prev" href="${urlOf(current - 1)}">${word('previous')}</a>`;
  const next = current < last && html`<a rel="next" href="${urlOf(current + 1)}">${word('next')}</a>`;
  return html`<nav class="tp-pager" aria-label="${word('pagination')}">${previous}${links}${next}</nav>`;
}

/** The page that a list is about, when there is one. */
function subjectCard(view: ListView): Content {
  const { subject, wiki, site, pagination } = view;
  if (subject === undefined || pagination.current > 1 || wiki.get(subject)?.role !== 'page') return undefined;
  const summary = site.summary(subject);
  return html`<ul class="tp-cards subject"><li>${pageLink(view, subject)}${summary && html`<p>${summary}</p>`}</li></ul>`;
}

export function list(view: ListView): Html {
  const entries = view.tiddlers.map((tiddler) => entry(view, tiddler, view.excerptOf(tiddler.title)));
  entries.unshift(...(view.sections ?? []).map(({ label, url }) => html`<li><a href="${url}">${label}</a></li>`));
  return html`<header class="tp-page-header">${view.slot('breadcrumbs')}<h1>${view.title}</h1></header>${subjectCard(view)}
${entries.length > 0 ? html`<ul class="tp-entries">${entries}</ul>` : html`<p class="tp-note">${view.word('empty')}</p>`}
${pager(view)}`;
}

/** Many tags are set out under their first letters. Scripts without capitals, digits and signs stay together. */
function tagGroups(all: readonly TagCount[]): Content {
  if (all.length <= MOST_TAGS_UNGROUPED) return tagCloud(all);
  const groups = new Map<string, TagCount[]>();
  for (const item of all) {
    const letter = /^\p{Lu}/u.exec(item.tag.normalize('NFKD').toUpperCase())?.[0] ?? '#';
    groups.set(letter, [...(groups.get(letter) ?? []), item]);
  }
  return Array.from(
    groups,
    ([letter, group]) => html`<section class="tp-letter"><h2>${letter}</h2>${tagCloud(group)}</section>`,
  );
}

/** A tag with others nested in it gets a row of its own, below the rest. */
function nestedTags(all: readonly TagCount[]): Content {
  const byName = new Map(all.map((item) => [item.tag, item]));
  const topOf = (item: TagCount): TagCount => {
    const parent = byName.get(item.parent ?? '');
    return parent ? topOf(parent) : item;
  };
  const families = new Map<TagCount, TagCount[]>();
  for (const item of all) if (!families.get(topOf(item))?.push(item)) families.set(topOf(item), [item]);
  const rows = [...families].filter(([, members]) => members.length > 1);
  const single = [...families.values()].filter((members) => members.length === 1).flat();
  return [
    single.length > 0 && tagGroups(single),
    rows.map(
      ([{ tag }, members]) => html`<section class="tp-tag-family"><h2>${tag}</h2>${tagCloud(members)}</section>`,
    ),
  ];
}

export function tags(view: TagsView): Html {
  return html`<header class="tp-page-header"><h1>${view.title}</h1></header>
${view.tags.length > 0 ? nestedTags(view.tags) : html`<p class="tp-note">${view.word('empty')}</p>`}
${pager(view)}`;
}

export function notFound({ title, urls, word }: NotFoundView): Html {
  return html`<header class="tp-hero"><p class="status">404</p><h1>${title}</h1><p>${word('notFoundHelp')}</p></header>
<section class="tp-suggestions" data-titles="${urls.titles}" data-home="${urls.home}" hidden><h2>${word('suggestions')}</h2><ul class="tp-cards"></ul></section>
<p class="tp-actions"><a href="${urls.home}">${word('home')}</a> <a href="${urls.index}">${word('index')}</a> <a href="${urls.tags}">${word('tags')}</a></p>`;
}

export function plugin({ title, content, slot }: PluginPageView): Html {
  return html`<header class="tp-page-header">${slot('breadcrumbs')}<h1>${title}</h1></header><div class="tp-prose">${content()}</div>`;
}
