import { escapeHtml, html, plainTextOf } from '../../model/html.ts';
import { rawHtml } from '../../model/nodes.ts';

export interface IndexedPage {
  readonly title: string;
  readonly tags: readonly string[];
  /** From the recipe's folder, starting with a slash. */
  readonly url: string;
  /** Its body. */
  readonly html: string;
}

const HEADING = /<(h[1-6])\b[^>]* id="([^"]*)"[^>]*>([\s\S]*?)<\/\1>/;
const IGNORED = /<(\w+)[^<>]* data-pagefind-ignore\b[^<>]*>[^<]*<\/\1>/g;

/**
 * What the search indexes of a page: its title, tags, headings and words. Leaving out the rest of the markup makes
 * indexing quicker, and lets it be skipped when only that markup changed.
 */
export function searchDocumentOf({ title, tags: allTags, html: body }: IndexedPage, language: string): string {
  const parts = (body.includes('data-pagefind-ignore') ? body.replace(IGNORED, '') : body).split(HEADING);
  let content = '';
  for (let at = 0; at < parts.length; at += 4) {
    const [text = '', tag, id, heading = ''] = parts.slice(at, at + 4);
    content += `<p>${escapeHtml(plainTextOf(text))}</p>`;
    if (tag) content += `<${tag} id="${id}">${escapeHtml(plainTextOf(heading))}</${tag}>`;
  }
  const tags = allTags
    .filter((tag) => !tag.startsWith('$:/'))
    .map((tag) => html`<meta data-pagefind-filter="tag[content]" content="${tag}">`);
  return html`<html lang="${language}"><head>${tags}</head><body><h1 data-pagefind-meta="title">${title}</h1>${rawHtml(content)}</body></html>`
    .html;
}
