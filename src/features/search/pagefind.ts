import type { IndexFile } from 'pagefind';
import { type IndexedPage, searchDocumentOf } from './document.ts';

/** Requests that may be on their way to Pagefind, which answers them in order. */
const IN_FLIGHT = 1024;
const PING_MILLISECONDS = 1_000;

/** Pagefind's process is shared by all builds, and ends with the last. */
let users = 0;

function check<Reply extends { errors: string[] }>(reply: Reply): Reply {
  if (reply.errors.length > 0) throw new Error(reply.errors.join('; '));
  return reply;
}

/** The files of the index of these pages. It rejects when the signal stops it. */
export async function runPagefind(
  pages: readonly IndexedPage[],
  language: string,
  signal: AbortSignal,
): Promise<IndexFile[]> {
  const pagefind = await import('pagefind');
  signal.throwIfAborted();

  async function feed(): Promise<IndexFile[]> {
    const { index } = check(await pagefind.createIndex({ keepIndexUrl: true }));
    if (!index) throw new Error('it made no index');
    const requests: Promise<unknown>[] = [];
    for (const page of pages) {
      signal.throwIfAborted();
      const request = index.addHTMLFile({ url: page.url, content: searchDocumentOf(page, language) }).then(check);
      // It is awaited in its turn, unless an earlier one fails.
      request.catch(() => {});
      if (requests.push(request) > IN_FLIGHT) await requests.shift();
    }
    await Promise.all(requests);
    const { files } = check(await index.getFiles());
    return files.map(({ path, content }) => ({ path: path.replaceAll('\\', '/'), content }));
  }

  const stopped = new Promise<never>((_resolve, reject) =>
    signal.addEventListener('abort', () => reject(signal.reason)),
  );
  // Pagefind notices that its process has died only when it next writes to it. It then rejects all that is waiting.
  const ping = setInterval(() => pagefind.createIndex().catch(() => {}), PING_MILLISECONDS);
  users++;
  try {
    return await Promise.race([feed(), stopped]);
  } finally {
    clearInterval(ping);
    if (--users === 0) await pagefind.close();
  }
}
