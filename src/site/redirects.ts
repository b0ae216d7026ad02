import { html } from '../model/html.ts';
import type { PlannedFile, RecipeSite } from './recipe-site.ts';

/** A small page at each old address, for hosts that read no `_redirects`. */
export function planRedirects(site: RecipeSite): PlannedFile[] {
  return site.redirects().map(({ file, title, to }) => ({
    file,
    subject: `${title} ${to}`,
    make: () =>
      html`<!doctype html>
<html lang="${site.info().language}"><meta charset="utf-8"><title>${title}</title>
<meta name="robots" content="noindex"><link rel="canonical" href="${site.absoluteUrl(to)}">
<meta http-equiv="refresh" content="0; url=${to}">
<script>location.replace(document.querySelector('meta[http-equiv]').content.slice(7) + location.hash)</script>
<p><a href="${to}">${title}</a></p></html>
`.html,
  }));
}
