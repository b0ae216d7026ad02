import { createHash } from 'node:crypto';
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { DiagnosticError, messageOf } from '../../model/diagnostics.ts';
import { definePlugin } from '../../plugin-api/plugin.ts';
import { type IndexedPage, searchDocumentOf } from './document.ts';
import { runPagefind } from './pagefind.ts';

const PAGES_A_TURN = 256;

/** The digest of what Pagefind would be given. An edit that changes only markup leaves it alone. */
async function digestOfDocuments(
  pages: readonly IndexedPage[],
  language: string,
  signal: AbortSignal,
): Promise<string> {
  const hash = createHash('sha1');
  for (const [index, page] of pages.entries()) {
    hash.update(page.url + searchDocumentOf(page, language));
    if (index % PAGES_A_TURN === 0) await yieldToEvents(undefined, { signal });
  }
  return hash.digest('hex');
}

function explainFailure(error: unknown): never {
  throw new DiagnosticError({
    code: 'search-failed',
    message: `Pagefind could not build the search index: ${messageOf(error)}`,
    hint: 'It may be out of memory, or installed without its optional binary. --no-search does without it.',
  });
}

/** A Pagefind index of the listed pages. Pagefind cannot remove a page, so any change to the text makes it anew. */
export const search = definePlugin({
  name: 'search',
  folders({ site, wiki }) {
    const { base, language } = site.info();
    const pages = wiki.pages().map(({ title, tags }) => ({
      title: site.displayTitle(title),
      tags,
      url: `/${wiki.urlOf(title)?.slice(base.length)}`,
      html: site.body(title)?.html.html ?? '',
    }));
    if (pages.length === 0) return [];
    return [
      {
        path: 'pagefind',
        key: (signal) => digestOfDocuments(pages, language, signal),
        files: (signal) => runPagefind(pages, language, signal).catch(explainFailure),
      },
    ];
  },
});
