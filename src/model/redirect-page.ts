import { html } from './html.ts';

/** A small page that sends its reader on, with the fragment of the address. */
export function redirectPage({
  title,
  to,
  canonical,
  language,
}: Record<'title' | 'to' | 'canonical' | 'language', string>): string {
  return html`<!doctype html>
<html lang="${language}"><meta charset="utf-8"><title>${title}</title>
<meta name="robots" content="noindex"><link rel="canonical" href="${canonical}">
<meta http-equiv="refresh" content="0; url=${to}">
<script>location.replace(document.querySelector('meta[http-equiv]').content.slice(7) + location.hash)</script>
<p><a href="${to}">${title}</a></p></html>
`.html;
}
