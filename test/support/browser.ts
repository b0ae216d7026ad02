import { once } from 'node:events';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { delimiter, join } from 'node:path';
import { lookup } from 'mrmime';
import { type Browser, type BrowserContextOptions, chromium } from 'playwright-core';
import { afterAll, describe, onTestFinished, test } from 'vitest';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe'];
const NOTICE = 'no Chromium or Chrome is on PATH or in CHROME_PATH';

/** Each new profile would start processes for an address bar and a spare page, which cost more than most tests. */
const UNUSED_FEATURES = ['WebUIOmniboxPopup', 'WebUIOmniboxAimPopup', 'SpareRendererForSitePerProcess'];
/** Our list takes the place of Playwright's, so it repeats the features that would disturb a test or call out. */
const DISTURBING_FEATURES = [
  'AimEnabled',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsUpgrades',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PaintHolding',
  'PreconnectToSearch',
];
const FLAGS = ['--disable-gpu', `--disable-features=${[...UNUSED_FEATURES, ...DISTURBING_FEATURES]}`];

const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
const executablePath = [process.env.CHROME_PATH ?? '', ...onPath].find((path) => existsSync(path));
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
  browser ??= chromium.launch({ executablePath, args: FLAGS });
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
