import { type Content, type Html, html, type NavEntry, type NavLink, type NavList, rawHtml, type View } from 'tidpress';

const CURRENT = html` aria-current="page"`;

/** Most entries look the same on every page that shows them. */
const closedEntries = new WeakMap<NavLink, Html>();

function entry(view: View, { item, isCurrent, list, isOpen }: NavEntry): Html {
  const known = !list && !isCurrent && closedEntries.get(item);
  if (known) return known;
  const link = html`<a href="${item.url}"${isCurrent && CURRENT}>${item.label}</a>`;
  // The link stands beside the toggle, since a link inside a summary is lost to some screen readers.
  const branch =
    list &&
    html`<details${isOpen && ' open'}><summary aria-label="${view.word('pagesIn', { title: item.label })}"></summary>${entries(view, list)}</details>`;
  const made = html`<li${item.hasChildren && html` class="branch"`}>${link}${branch}</li>`;
  if (!list && !isCurrent) closedEntries.set(item, made);
  return made;
}

function entries(view: View, { entries: shown, moreUrl }: NavList): Html {
  const more = moreUrl && html`<li class="more"><a href="${moreUrl}">${view.word('seeAll')}</a></li>`;
  return html`<ul>${shown.map((one) => entry(view, one))}${more}</ul>`;
}

/** The places that every site has. */
function places(view: View): Html {
  const { urls, word, shared } = view;
  const links = shared('default:links', () => [
    { label: word('home'), url: urls.home },
    { label: word('index'), url: urls.index },
    { label: word('tags'), url: urls.tags },
    { label: word('siteGraph'), url: urls.graph },
    ...(urls.recent === urls.index ? [] : [{ label: word('recent'), url: urls.recent }]),
  ]);
  const here = 'pagination' in view ? view.pagination.urlOf(1) : view.url;
  const current = links.some(({ url }) => url === here) ? here : '';
  return shared(`default:places:${current}`, () => {
    const items = links.map(
      ({ label, url }) => html`<li><a href="${url}"${url === current && CURRENT}>${label}</a></li>`,
    );
    return html`<ul class="tp-site-places">${items}</ul>`;
  });
}

export function nav(view: View): Content {
  const { menu } = view.site.info();
  if (menu) {
    // A Classic menu is shown as its author laid it out.
    const link = html`<a href="${view.url}"`.html;
    return [
      places(view),
      html`<div class="tp-site-menu">${rawHtml(menu.html.replace(link, () => link + CURRENT.html))}</div>`,
    ];
  }
  const { tree } = view.place();
  return [places(view), tree.entries.length > 0 && html`<div class="tp-site-tree">${entries(view, tree)}</div>`];
}

export function breadcrumbs(view: View): Content {
  const items = view.place().breadcrumbs.map(({ label, url }) => html`<li><a href="${url}">${label}</a></li>`);
  return (
    items.length > 0 &&
    html`<nav class="tp-breadcrumbs" data-breadcrumbs aria-label="${view.word('breadcrumbs')}"><ol>${items}</ol></nav>`
  );
}

/** The pages before and after this one in the navigation. */
export function steps(view: View): Content {
  const { previous, next } = view.place();
  const step = (item: NavLink | undefined, rel: string, key: string): Content =>
    item && html`<a rel="${rel}" href="${item.url}"><small>${view.word(key)}</small> ${item.label}</a>`;
  return (
    (previous || next) &&
    html`<p class="tp-steps">${step(previous, 'prev', 'previous')}${step(next, 'next', 'next')}</p>`
  );
}
