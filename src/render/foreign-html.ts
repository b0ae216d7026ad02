import { balanceHtml } from './balance.ts';
import { scopeCss } from './scope-css.ts';

const CODE = /<(script|style)\b([^>]*)>([\s\S]*?)<\/\1>/g;
/** An SVG picture has titles of its own. */
const HEAD_MARKUP = /(<svg\b[\s\S]*?<\/svg>)|<title\b[\s\S]*?<\/title>|<(?:base|link|meta)(?: [^>]*)?>/g;

/** Whether HTML was written as a page of its own, rather than as part of one. */
export function isWholePage(html: string): boolean {
  return /<(?:!doctype|html|head|body)[\s>]/i.test(html);
}

/** HTML that was not written for the site's pages, without what would run in them, restyle them or redirect them. */
export function foreignHtml(html: string): string {
  return balanceHtml(html)
    .replace(CODE, (_markup, tag: string, attributes: string, code: string) =>
      tag === 'style' ? `<style${attributes}>${scopeCss(code).replaceAll('<', '\\3c ')}</style>` : '',
    )
    .replace(HEAD_MARKUP, '$1');
}
