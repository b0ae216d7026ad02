import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import axe from 'axe-core';
import { beforeAll, expect, test } from 'vitest';
import { describeInBrowser, openPage, serveFolder } from '../support/browser.ts';
import { IS_LONG } from '../support/long.ts';
import { tid, writeFiles } from '../support/scratch.ts';
import { buildFolder } from '../support/site.ts';

const ODD_TITLE = '<img src=x onerror=alert(1)> & co';
const NOTES = [
  [
    { title: 'Tree fern', tags: 'plants shade', created: '20240102', aliases: '[[Old fern]]' },
    'A fern unrolls its fronds beside the [[Moss]].\n!Care\nWater the trunk.\n!Winter\n<<tabs t Dry "" Moss Wet "" Cactus>>',
  ],
  [{ title: 'Moss', tags: 'plants' }, 'Soft and {{ink{green}}}, with no roots.'],
  [{ title: 'Cactus', tags: 'desert' }, 'Prickly and green.'],
  [{ title: 'C# / 100%: notes' }, 'Sharp.'],
  [{ title: 'StyleSheet' }, '.card { background: #ffe } .ink { color: #224 }'],
  [{ title: 'Hidden nook', unlisted: 'yes' }, 'Quiet.'],
  [{ title: ODD_TITLE }, 'Oddity {{{<b>bold</b> &amp; more}}}'],
  [
    { title: `Awkward ${'Unbreakable'.repeat(8)}`, slug: 'awkward', tags: 'Long'.repeat(20) },
    `|${'Column|'.repeat(40)}\n{{{\n${'wide '.repeat(80)}\n}}}\n@@bgcolor(#ffffcc):pale [[Moss]]@@ @@color(navy):navy@@ [[Nowhere]] {{card{boxed [[Moss]]}}} {{ink{inked}}}\n\nשלום עולם`,
  ],
  ...Array.from({ length: 14 }, (_, index) => [
    { title: `Seedling ${index}`, tags: 'tray' },
    'Sown near the [[Cactus]].',
  ]),
];
const CONFIG = {
  title: 'Garden',
  url: 'https://example.org/sub/path/',
  editUrl: 'https://example.org/edit/{file}',
  pageSize: 10,
  recipes: {
    site: { bags: ['notes'], home: ['Moss', 'Tree fern'], nav: ['Tree fern', 'Moss'] },
    ja: { bags: ['ja'], language: 'ja' },
    ar: { bags: ['ar'], language: 'ar' },
    zh: { bags: ['zh'], language: 'zh-Hans' },
  },
};

describeInBrowser('the default theme, under a sub-path', () => {
  let url: string;
  let kinds: string[];

  beforeAll(async () => {
    const folder = mkdtempSync(join(tmpdir(), 'tidpress-test-'));
    writeFiles(folder, {
      'site.config.ts': `export default ${JSON.stringify(CONFIG)}`,
      ...Object.fromEntries(NOTES.map(([fields, text], index) => [`content/notes/${index}.tid`, tid(fields, text)])),
      'content/notes/markup.md':
        '# Markup\n\n> [!NOTE]\n> Mind[^1] $x^2$\n\n- [x] done\n\n```js\nlet a = "b"; // c\n```\n\n[^1]: This.',
      'content/ja/a.tid': tid({ title: '庭の記録' }, '今日は東京の公園で桜を見ました。'),
      'content/ar/sum.md': '---\ntags: [C++]\n---\nمرحبا $a-b=c$',
      'content/zh/a.tid': tid({ title: '花园笔记' }, '我们今天在北京的图书馆学习。'),
    });
    const { files } = await buildFolder(folder, { search: true });
    const backlinks = Object.keys(files).find((file) => file.startsWith('pages/linking-to/'));
    kinds = [
      '',
      'tree-fern/',
      'markup/',
      'awkward/',
      'tags/',
      'tags/tray/',
      'pages/page/2/',
      'recent/',
      backlinks,
      'tree-fren/',
    ];
    const server = await serveFolder(join(folder, 'dist'), '/sub/path/');
    url = server.url;
    return () => {
      server.close();
      rmSync(folder, { recursive: true });
    };
  });

  async function visit(path = '', options = {}) {
    const page = await openPage(options);
    await page.goto(url + path);
    return page;
  }
  const eventually = (look) => expect.poll(look, { timeout: 30_000 });
  const results = (page) => eventually(async () => (await page.locator('.tp-search li b').allTextContents()).sort());
  const background = (page) => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  async function search(path, query) {
    const page = await visit(path);
    await page.keyboard.press('/');
    await page.keyboard.insertText(query);
    return page;
  }

  test('a page loads little script, no search, and nothing from outside the site', async () => {
    const page = await openPage();
    const responses = [];
    const requests = [];
    page
      .on('request', (request) => requests.push(request.url()))
      .on('response', (response) => responses.push(response));
    await page.goto(`${url}markup/`, { waitUntil: 'networkidle' });
    expect(requests.filter((request) => !request.startsWith(url) || request.includes('pagefind'))).toEqual([]);
    expect(responses.filter((response) => !response.ok())).toEqual([]);
    const scripts = responses.filter((response) => response.url().endsWith('.js'));
    expect(scripts).toHaveLength(1);
    expect(gzipSync(await scripts[0].body()).length).toBeLessThan(10_000);
  });

  test('search works from the keyboard alone', async () => {
    const page = await search('moss/', 'fronds');
    await results(page).toEqual(['Tree fern']);
    expect(await page.locator('.tp-search mark').textContent()).toBe('fronds');
    await page.keyboard.press('Escape');
    expect(await page.getByRole('dialog').isVisible()).toBe(false);
    await page.keyboard.press('Control+k');
    await page.keyboard.type('prickly');
    await results(page).toEqual(['Cactus', 'Tree fern']);
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('ArrowDown');
    const second = await page.locator('.tp-search li a').nth(1).getAttribute('href');
    await page.keyboard.press('Enter');
    await page.waitForURL(new URL(second, url).href);
    await page.keyboard.press('/');
    await page.keyboard.type('sharp');
    await page.keyboard.press('Enter');
    await eventually(() => page.title().catch(() => '')).toBe('C# / 100%: notes · Garden');
  });

  test('search filters by tag, shows more on request, and says when it finds nothing', async () => {
    const page = await search('', 'green');
    await results(page).toEqual(['Cactus', 'Moss', 'Tree fern']);
    await page.getByRole('combobox').selectOption('desert');
    await results(page).toEqual(['Cactus']);
    await page.getByRole('combobox').selectOption('tray');
    await eventually(() => page.getByRole('status').textContent()).toBe('Nothing found.');
    await page.getByRole('searchbox').fill('');
    await results(page).toHaveLength(10);
    await page.getByRole('button', { name: 'Show more' }).click();
    await results(page).toHaveLength(14);
  });

  test('titles and excerpts in results stay text', async () => {
    const page = await search('', 'oddity');
    await results(page).toEqual([ODD_TITLE]);
    expect(await page.locator('.tp-search li').textContent()).toContain('Oddity <b>bold</b> &amp; more');
    expect(await page.locator('.tp-search img').count()).toBe(0);
  });

  test.each([
    ['ja/', '公園', '庭の記録'],
    ['ja/', '東京の公園', '庭の記録'],
    ['zh/', '图书馆', '花园笔记'],
  ])('search in %s finds %s', async (path, query, title) => {
    const page = await search(path, query);
    await results(page).toEqual([title]);
    await page.keyboard.press('Enter');
    await page.waitForURL(url + path + encodeURI(`${title}/`));
  });

  test('without JavaScript, tabs, the menu and the contents still work', async () => {
    const page = await visit('tree-fern/', { javaScriptEnabled: false, viewport: { width: 360, height: 700 } });
    const panel = () => page.locator('.tab-panel:visible').allInnerTexts();
    expect(await panel()).toEqual(['Soft and green, with no roots.']);
    await page.getByText('Wet', { exact: true }).click();
    expect(await panel()).toEqual(['Prickly and green.']);
    expect(await page.getByRole('button', { name: 'Search' }).count()).toBe(0);
    await page.getByText('On this page').click();
    await page.getByRole('link', { name: 'Winter' }).click();
    await page.getByRole('button', { name: 'Menu' }).click();
    await page.getByRole('link', { name: 'All pages' }).click();
    await page.waitForURL(`${url}pages/`);
  });

  test('resting on a link previews its page', async () => {
    const page = await visit('tree-fern/');
    const link = page.locator('[data-tiddler-body] a[data-tiddler=Moss]');
    const previews = () => eventually(() => page.getByRole('tooltip').allTextContents());
    await link.hover();
    await previews().toEqual(['MossSoft and green, with no roots.']);
    await page.mouse.move(0, 0);
    await previews().toEqual([]);
    await page.keyboard.press('Tab');
    await link.focus();
    await previews().toHaveLength(1);
    await page.keyboard.press('Escape');
    await previews().toEqual([]);
  });

  test('dark mode follows the system until the reader chooses, and print is light', async () => {
    const page = await visit('moss/', { colorScheme: 'dark' });
    const dark = await background(page);
    await page.emulateMedia({ colorScheme: 'light' });
    expect([await background(page), dark]).toEqual(['rgb(253, 253, 251)', 'rgb(21, 25, 27)']);
    await page.getByRole('button', { name: 'Dark mode' }).click();
    await page.goto(`${url}cactus/`);
    expect(await background(page)).toBe(dark);
    expect(await page.getByRole('button', { name: 'Dark mode', pressed: true }).count()).toBe(1);
    await page.emulateMedia({ media: 'print' });
    expect(await background(page)).toBe('rgb(255, 255, 255)');
    expect(await page.locator('nav:visible').count()).toBe(0);
  });

  test('a wiki’s own stylesheet reaches the bodies on the home page', async () => {
    const page = await visit();
    expect(
      await page
        .locator('.ink')
        .first()
        .evaluate((element) => getComputedStyle(element).color),
    ).toBe('rgb(34, 34, 68)');
  });

  test('TiddlyWiki’s permalinks lead to the page', async () => {
    const page = await openPage();
    const permalinks = {
      'Tree%20fern': 'Tree fern',
      '[[Tree fern]]': 'Tree fern',
      '%5B%5BTree%20fern%5D%5D%20Moss': 'Tree fern',
      'Cactus:[[Tree fern]] Cactus': 'Cactus',
      ':[[Gone]] Moss': 'Moss',
      [encodeURIComponent('C# / 100%: notes')]: 'C# / 100%: notes',
      'Old%20fern': 'Tree fern',
      'Hidden%20nook': 'Hidden nook',
      desert: 'Tagged “desert”',
    };
    for (const [fragment, title] of Object.entries(permalinks)) {
      await page.goto(`${url}#${fragment}`, { waitUntil: 'commit' });
      await page.waitForURL((address) => !address.hash);
      expect(await page.title(), fragment).toBe(`${title} · Garden`);
    }
    for (const fragment of ['care', 'constructor', '%E0%A4']) {
      await page.goto('about:blank');
      await page.goto(`${url}#${fragment}`, { waitUntil: 'networkidle' });
      expect(await page.title()).toBe('Garden');
    }
  });

  test('formulas and Latin tags read from left to right on a right-to-left site', async () => {
    const page = await visit('ar/sum/');
    const asSeen = (element: Element) => {
      const letters: [number, string][] = [];
      const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
      for (let node = walker.nextNode(); node; node = walker.nextNode()) {
        for (const [index, letter] of [...(node.textContent ?? '')].entries()) {
          const range = new Range();
          range.setStart(node, index);
          range.setEnd(node, index + 1);
          letters.push([range.getBoundingClientRect().x, letter]);
        }
      }
      return letters
        .sort(([a], [b]) => a - b)
        .map(([, letter]) => letter)
        .join('');
    };
    expect(await page.locator('.katex-html').evaluate(asSeen)).toBe('a−b=c');
    expect(await page.locator('.tp-tag-list a').evaluate(asSeen)).toBe('C++');
  });

  test.each([
    [{ key: 'л', code: 'KeyK' }, 1],
    [{ key: 'K', code: 'KeyK' }, 1],
    [{ key: 'K', code: 'KeyK', shiftKey: true }, 0],
    [{ key: 't', code: 'KeyK' }, 0],
  ])('Ctrl with %o opens %i search windows', async (keys, count) => {
    const page = await visit();
    await page.dispatchEvent('body', 'keydown', { ...keys, ctrlKey: true });
    expect(await page.locator('dialog[open]').count()).toBe(count);
  });

  test('the 404 page suggests what was meant', async () => {
    const page = await visit('old/tree-fren/');
    await page.locator('main').getByRole('link', { name: 'Tree fern' }).click();
    await page.waitForURL(`${url}tree-fern/`);
  });

  test.each([
    ['light', 1360],
    ...(IS_LONG
      ? [
          ['dark', 360],
          ['dark', 1360],
          ['light', 360],
        ]
      : []),
  ])('in the %s scheme at %i px, every kind of page fits and axe finds nothing serious', async (colorScheme, width) => {
    const page = await openPage({ colorScheme, viewport: { width, height: 800 } });
    await page.addInitScript(axe.source);
    const faults = async () => {
      const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }));
      return violations
        .filter(({ impact }) => impact === 'serious' || impact === 'critical')
        .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
    };
    for (const path of kinds) {
      await page.goto(url + path);
      expect.soft(await faults(), path).toEqual([]);
      expect.soft(await page.evaluate(() => document.documentElement.scrollWidth), path).toBeLessThanOrEqual(width);
    }
    await page.getByRole('button', { name: 'Search' }).click();
    await page.keyboard.type('green');
    await results(page).toHaveLength(3);
    expect(await faults()).toEqual([]);
  });
});
