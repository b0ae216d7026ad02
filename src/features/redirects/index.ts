import { html } from '../../model/html.ts';
import { definePlugin } from '../../plugin-api/plugin.ts';

/** A small page at each old address, for hosts that read no `_redirects`. */
export const redirects = definePlugin({
  name: 'redirects',
  files: ({ site }) =>
    site.redirects().map(({ file, title, to }) => ({
      path: file,
      key: `${title} ${to}`,
      content: () =>
        html`<!doctype html>
<html lang="${site.info().language}"><meta charset="utf-8"><title>${title}</title>
<meta name="robots" content="noindex"><link rel="canonical" href="${site.absoluteUrl(to)}">
<meta http-equiv="refresh" content="0; url=${to}">
<script>location.replace(document.querySelector('meta[http-equiv]').content.slice(7) + location.hash)</script>
<p><a href="${to}">${title}</a></p></html>
`.html,
    })),
});
