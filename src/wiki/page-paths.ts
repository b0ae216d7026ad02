import { hasPage } from '../model/tiddler.ts';
import type { Addresses } from './addresses.ts';
import type { Collection } from './collection.ts';

export interface PageAt {
  readonly url: string;
  /** Unset for a tag's page, a list and the home page. */
  readonly title?: string;
}

/** The pages that a site has of its own. */
const OWN_PAGES = ['', 'tags', 'pages', 'recent'];

/** One spelling for `/a`, `/A/`, `/a.html` and `/a/index.html`. */
function keyOf(path: string): string {
  return path
    .normalize('NFC')
    .toLowerCase()
    .replace(/(?:^|\/)index\.html$|\.html$/, '')
    .replace(/^\/|\/$/g, '');
}

/** Finds the page that a path from the root means, whether or not it was written with the base path in mind. */
export function pageFinder(collection: Collection, addresses: Addresses): (path: string) => PageAt | undefined {
  const base = addresses.place?.('').url;
  if (base === undefined) return () => undefined;
  const pages = new Map<string, PageAt>();
  const add = (path: string, page: PageAt): void => {
    if (!pages.has(keyOf(path))) pages.set(keyOf(path), page);
  };
  const addPage = (url: string | undefined, title?: string): void => {
    if (url !== undefined) add(url.slice(base.length), { url, title });
  };
  for (const path of OWN_PAGES) addPage(addresses.place?.(path).url);
  for (const { title } of collection.tiddlers().filter(hasPage)) addPage(addresses.urlOf(title), title);
  for (const { url, to, title } of addresses.redirects ?? []) add(url.slice(base.length), { url: to, title });
  for (const tag of collection.tags()) addPage(addresses.tagUrl(tag));
  for (const tag of collection.tags()) {
    const url = addresses.tagUrl(tag);
    if (url !== undefined) add(`tags/${tag}`, { url });
  }
  return (path) => {
    if (path.startsWith('//')) return undefined;
    const withBase = `${path}/`.startsWith(base) ? pages.get(keyOf(path.slice(base.length))) : undefined;
    return withBase ?? pages.get(keyOf(path));
  };
}
