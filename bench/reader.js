// What a reader's first search costs in the browser.
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join } from 'node:path';
import { lookup } from 'mrmime';
import { chromium } from 'playwright-core';

const onPath = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, 'chromium'));
export const CHROMIUM = process.env.CHROME_PATH ?? onPath.find((path) => existsSync(path)) ?? 'chromium';

/** From the key that opens the search to the first result, with an empty cache and a server on this machine. */
export async function timeFirstSearch(dist, query) {
  const browser = await chromium.launch({ executablePath: CHROMIUM });
  const sizes = [];
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url, 'http://localhost');
    const file = join(dist, pathname, pathname.endsWith('/') ? 'index.html' : '');
    if (!existsSync(file)) return response.writeHead(404).end();
    const content = readFileSync(file);
    if (pathname.startsWith('/pagefind/')) sizes.push(content.length);
    response.writeHead(200, { 'content-type': lookup(file) ?? 'application/octet-stream' }).end(content);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  try {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}/note-0/`, { waitUntil: 'networkidle' });
    const started = performance.now();
    await page.keyboard.press('/');
    await page.keyboard.insertText(query);
    await page
      .waitForFunction(() => document.querySelector('dialog li a'))
      .catch(async () => {
        throw new Error(`No result came. The search says: ${await page.locator('dialog [role=status]').textContent()}`);
      });
    const seconds = (performance.now() - started) / 1000;
    const kilobytes = sizes.reduce((sum, size) => sum + size, 0) / 1000;
    return { seconds, remark: `${sizes.length} requests, ${kilobytes.toFixed(0)} KB` };
  } finally {
    await browser.close();
    server.close();
  }
}
