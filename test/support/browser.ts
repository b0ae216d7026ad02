import { once } from 'node:events';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { lookup } from 'mrmime';
import type { Browser, BrowserContextOptions } from 'playwright-core';
import { afterAll, describe, onTestFinished, test } from 'vitest';
import { executablePath, launchBrowser } from '../../scripts/compare/browser.js';

const NOTICE = 'no Chromium or Chrome is on PATH or in CHROME_PATH';

let browser: Promise<Browser> | undefined;

/** A `describe` for tests that call `openPage`. Without a browser they are skipped, or fail under `CI=true`. */
export function describeInBrowser(name: string, tests: () => void) {
  if (executablePath) {
    describe(name, () => {
      afterAll(async () => {
        await (await browser)?.close();
        browser = undefined;
      });
      tests();
    });
  } else if (process.env.CI === 'true') {
    test(name, () => {
      throw new Error(`CI must run the browser tests, but ${NOTICE}.`);
    });
  } else {
    process.stderr.write(`Skipping the browser tests "${name}": ${NOTICE}.\n`);
    describe.skip(name, tests);
  }
}

/** A page in a fresh profile, which is closed when the test ends. */
export async function openPage(options: BrowserContextOptions = {}) {
  browser ??= launchBrowser();
  const context = await (await browser).newContext(options);
  onTestFinished(() => context.close());
  return context.newPage();
}

/** Serves a folder on loopback under a base path, as a plain static host would. `url` ends with that path. */
export async function serveFolder(folder: string, base = '/') {
  const server = createServer((request, response) => {
    const path = decodeURIComponent(new URL(request.url ?? '', 'http://localhost').pathname);
    const file = join(folder, path.slice(base.length), path.endsWith('/') ? 'index.html' : '');
    const isFound = path.startsWith(base) && statSync(file, { throwIfNoEntry: false })?.isFile();
    const served = isFound ? file : join(folder, '404.html');
    response.writeHead(isFound ? 200 : 404, { 'content-type': lookup(served) ?? 'application/octet-stream' });
    response.end(existsSync(served) ? readFileSync(served) : '');
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${base}`,
    close() {
      server.close().closeAllConnections();
    },
  };
}
