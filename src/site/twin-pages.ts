import type { SiteRedirect } from '../plugin-api/site.ts';
import type { Collection } from '../wiki/collection.ts';
import type { UrlTable } from './url-table.ts';

/**
 * With `a.html` beside `a/index.html`, Netlify sends `/a/` to `a.html`, which sends the reader back. Written as
 * `a.html/index.html`, the redirect still answers at its address and hides nothing.
 */
export function withoutTwins(urls: UrlTable, collection: Collection): SiteRedirect[] {
  if (urls.redirects.length === 0) return [];
  const places = [...urls.redirects, ...collection.tiddlers().flatMap(({ title }) => urls.placeOf(title) ?? [])];
  // Netlify ignores case.
  const files = new Set(places.map(({ file }) => file.toLowerCase()));
  return urls.redirects.map((redirect) => {
    const hasTwin = files.has(redirect.file.toLowerCase().replace(/\.html$/, '/index.html'));
    return { ...redirect, hasTwin, file: hasTwin ? `${redirect.file}/index.html` : redirect.file };
  });
}
