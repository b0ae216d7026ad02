import { request } from 'node:http';
import { expect, test, vi } from 'vitest';
import { describeInBrowser, openPage } from '../support/browser.ts';
import { startCli } from '../support/cli.ts';
import { type Files, scratchFolder, tid, writeFiles } from '../support/scratch.ts';

const PATIENCE = { timeout: 60_000 };
const plugin = (colour: string) =>
  `export default { name: 'paint', css: '[data-tiddler-body] p { color: ${colour} }' }`;
const SITE = {
  'site.config.ts': `export default { url: 'https://example.org/garden/' } // MARKED-SECRET`,
  'plugins/paint.ts': plugin('rgb(1, 2, 3)'),
  'content/fern.tid': tid({ title: 'Fern' }, `${'A paragraph.\n\n'.repeat(200)}<<tiddler Moss>>`),
  'content/moss.tid': tid({ title: 'Moss' }, 'Cushions.'),
  'content/oak.md': 'Acorns.',
  'content/plan.tid': tid({ title: 'Plan', draft: 'yes' }, 'MARKED-SECRET'),
  '.env': 'VITE_KEY=MARKED-SECRET',
};

async function dev(files: Files) {
  const cwd = scratchFolder(files);
  const { output, child, ended } = startCli(['dev', '--port', '0', '--no-search'], { cwd });
  const [url] = await vi.waitUntil(() => /http:\/\/\S+/.exec(output.stdout), PATIENCE);
  return { cwd, url, output, stop: () => child.kill() && ended, write: (edits: Files) => writeFiles(cwd, edits) };
}

/** Sends the path as it is written, which `fetch` would tidy. */
function get(url: string, path: string, headers = {}) {
  return new Promise<{ status?: number; text: string }>((resolve, reject) => {
    const onResponse = async (response) =>
      resolve({ status: response.statusCode, text: (await response.toArray()).join('') });
    request(url, { path, headers }, onResponse).on('error', reject).end();
  });
}

test('a request that comes while the server starts gets the page of this run', async () => {
  const { cwd, url, stop } = await dev(SITE);
  await stop();
  writeFiles(cwd, { 'content/oak.md': 'Galls.' });
  startCli(['dev', '--port', new URL(url).port, '--no-search'], { cwd });
  const reply = await vi.waitFor(() => get(url, '/garden/oak/'), { ...PATIENCE, interval: 2 });
  expect(reply).toMatchObject({ status: 200, text: expect.stringContaining('Galls.') });
});

test('the server is on loopback, under the base path, and gives out nothing but the site', async () => {
  const { cwd, url } = await dev(SITE);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/garden\/$/);
  expect((await get(url, '/garden/moss/')).text).toContain('Cushions.');
  expect((await get(url, '/garden/moss/', { host: 'other.example' })).status).toBe(403);
  for (const file of ['content/plan.tid', 'site.config.ts', '.env']) {
    for (const prefix of [
      '/',
      '/garden/',
      '/garden/../../',
      '/garden/%2e%2e/%2e%2e/',
      `/@fs${cwd}/`,
      `/@id${cwd}/`,
      '/@vite/client/../../../../',
    ]) {
      for (const query of ['', '?raw', '?import&raw']) {
        const { status, text } = await get(url, prefix + file + query);
        expect([status, text.includes('MARKED-SECRET')], prefix + file + query).toEqual([404, false]);
      }
    }
  }
  for (const path of ['/@vite/env', '/@vite/client', '/@tidpress/client']) {
    expect(await get(url, path)).toEqual({ status: 200, text: expect.not.stringContaining('MARKED-SECRET') });
  }
});

describeInBrowser('the dev server in a browser', () => {
  async function openFern(more: Files = {}) {
    const site = await dev({ ...SITE, ...more });
    const page = await openPage();
    const connected = page.waitForRequest((sent) => sent.resourceType() === 'fetch');
    await page.goto(`${site.url}fern/`);
    await connected;
    await page.evaluate('window.isSameDocument = true');
    return { site, page, isSameDocument: () => page.evaluate('window.isSameDocument === true') };
  }

  test('editing a transcluded tiddler updates the open page, and keeps its place', async () => {
    const { site, page } = await openFern();
    await page.evaluate(() => scrollTo({ top: 1500, behavior: 'instant' }));
    site.write({ 'content/moss.tid': tid({ title: 'Moss' }, 'Carpets.') });
    await page.locator('[data-tiddler-body]', { hasText: 'Carpets.' }).waitFor(PATIENCE);
    await expect.poll(() => page.evaluate(() => Math.round(scrollY)), PATIENCE).toBe(1500);
  });

  test("another page's edit and a change of CSS do not reload it", async () => {
    const { site, page, isSameDocument } = await openFern();
    site.write({ 'content/oak.md': 'Galls.' });
    await vi.waitUntil(() => site.output.stdout.includes('oak.md: 1 page rendered'), PATIENCE);
    const colour = () =>
      page
        .locator('[data-tiddler-body] p')
        .first()
        .evaluate((p) => getComputedStyle(p).color);
    for (const next of ['rgb(4, 5, 6)', 'rgb(7, 8, 9)']) {
      site.write({ 'plugins/paint.ts': plugin(next) });
      await expect.poll(colour, PATIENCE).toBe(next);
    }
    expect(await isSameDocument()).toBe(true);
  });

  test('a stylesheet of public/ is swapped, and a script of it reloads the page', async () => {
    const head = '<link rel="stylesheet" href="/garden/my look.css"><script src="/garden/own.js?v=1"></script>';
    const { site, page, isSameDocument } = await openFern({
      'site.config.ts': `import { html } from 'tidpress';
        export default { url: '/garden/', theme: { slots: { head: () => html\`${head}\` } } }`,
      'public/my look.css': 'body { order: 1 }',
      'public/own.js': 'window.own = 1',
    });
    for (const order of ['2', '3']) {
      site.write({ 'public/my look.css': `body { order: ${order} }` });
      await expect.poll(() => page.evaluate('getComputedStyle(document.body).order'), PATIENCE).toBe(order);
    }
    expect(await isSameDocument()).toBe(true);
    site.write({ 'public/own.js': 'window.own = 2' });
    await page.waitForFunction('window.own === 2');
  });

  test('a bad edit shows an overlay above the last good page, and the next good save clears it', async () => {
    const { site, page, isSameDocument } = await openFern();
    const overlay = page.locator('vite-error-overlay');
    site.write({ 'content/oak.md': '---\ntags: [\n---\n' });
    await overlay.getByText('content/oak.md').waitFor(PATIENCE);
    expect(site.output.stderr).toContain('content/oak.md');
    expect(await page.locator('[data-tiddler-body]').textContent()).toContain('Cushions.');
    site.write({ 'content/oak.md': 'Acorns.' });
    await overlay.waitFor({ state: 'detached', ...PATIENCE });
    expect(await isSameDocument()).toBe(true);
  });

  test('a warning stays within reach of a click', async () => {
    const { site, page } = await openFern();
    const overlay = page.locator('vite-error-overlay');
    site.write({ 'content/oak.md': '![](gone.png)' });
    await overlay.getByText('gone.png').waitFor(PATIENCE);
    await page.keyboard.press('Escape');
    await overlay.waitFor({ state: 'detached', ...PATIENCE });
    await page.getByRole('button', { name: 'Build warnings' }).click();
    await overlay.getByText('gone.png').waitFor(PATIENCE);
  });
});
