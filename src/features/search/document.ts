import { escapeHtml, plainTextOf, withoutIgnored } from '../../model/html.ts';
import type { WikiTiddler } from '../../model/tiddler.ts';
import { parseTitleList } from '../../model/tiddler.ts';
import type { RenderedBody } from '../../plugin-api/site.ts';
import { withBreaks, wordEndingsIn } from './words.ts';

export interface IndexedPage {
  readonly tiddler: WikiTiddler;
  readonly displayTitle: string;
  /** From the recipe's folder, starting with a slash. */
  readonly url: string;
  readonly body: RenderedBody | undefined;
}

/** The fields of metadata that are searched and never shown. */
export const FIELD_PREFIX = 'tidpress-';

const HEADING = /<(h[1-6])\b[^>]* id="([^"]*)"[^>]*>([\s\S]*?)<\/\1>/;

/** All that a page's document is made from. */
export function inputsOf({ tiddler: { title, tags, fields }, displayTitle, url, body }: IndexedPage): unknown[] {
  return [title, tags, fields.aliases, fields.description, displayTitle, url, body?.digest];
}

const wordsOf = (text: string): string => escapeHtml(withBreaks(text));

function meta(kind: 'meta' | 'filter', name: string, html: string): string {
  return html && `<meta data-pagefind-${kind}="${name}[content]" content="${html}">`;
}

/** A body's headings and words. Leaving out the rest of the markup makes indexing quicker. */
function contentOf(body: string): string {
  const parts = withoutIgnored(body).split(HEADING);
  let content = '';
  for (let at = 0; at < parts.length; at += 4) {
    const [text = '', tag, id, heading = ''] = parts.slice(at, at + 4);
    content += `<p>${wordsOf(plainTextOf(text))}</p>`;
    if (tag) content += `<${tag} id="${id}">${wordsOf(plainTextOf(heading))}</${tag}>`;
  }
  return content;
}

/** What Pagefind is given of a page. */
export function searchDocumentOf({ tiddler, displayTitle, body }: IndexedPage): string {
  const { aliases = '', description } = tiddler.fields;
  const tags = tiddler.tags.filter((tag) => !tag.startsWith('$:/'));
  const title = wordsOf(displayTitle);
  // Without punctuation and capitals, Pagefind finds no parts in them.
  const titleWords =
    withBreaks(displayTitle)
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{N}_\s]/gu, '')
      .match(/\S+/g) ?? [];
  const names = wordsOf([tiddler.title, ...parseTitleList(aliases)].filter((name) => name !== displayTitle).join(' '));
  const tagWords = wordsOf(tags.join(' '));
  const content = (description ? `<p>${wordsOf(description)}</p>` : '') + contentOf(body?.html.html ?? '');
  const head = [
    ...tags.map((tag) => meta('filter', 'tag', escapeHtml(tag))),
    // With the number of its words in its name, a match in this field shows whether the query is the whole title.
    meta('meta', `${FIELD_PREFIX}title-${titleWords.length}`, titleWords.join(' ')),
    meta('meta', `${FIELD_PREFIX}names`, names),
    meta('meta', `${FIELD_PREFIX}tags`, tagWords),
    meta('meta', `${FIELD_PREFIX}endings`, wordEndingsIn(`${title} ${names} ${tagWords} ${content}`).join(' ')),
  ];
  return `<html><head>${head.join('')}</head><body><h1 data-pagefind-meta="title">${title}</h1>${content}</body></html>`;
}
