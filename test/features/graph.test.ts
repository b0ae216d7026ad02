import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { describeInBrowser, openPage, serveFolder } from '../support/browser.ts';
import { slowTest } from '../support/long.ts';
import { buildFolder, buildSite } from '../support/site.ts';

const NOTES = {
  'content/greens/Kale.md': '---\ntags: [hardy]\n---\nSee [[Leek]], [[Secret]], [[Aside]] and [[Nothing]].',
  'content/roots/Leek.md': '---\ntags: [Graph]\n---\nWords',
  'content/Graph.md': 'A note with that name',
  'content/Secret.md': '---\ndraft: true\n---\n[[Kale]]',
  'content/Aside.md': '---\nunlisted: true\n---\n[[Kale]]',
};
const URL = 'https://example.org/sub/';
const dataOf = ({ files }) => JSON.parse(files['pages/graph.json']);

test('the graph holds the listed pages with their links, tags and branches, and follows an edit', async () => {
  const site = await buildSite(NOTES, { url: URL });
  expect(dataOf(site)).toEqual({
    titles: ['Graph', 'Kale', 'Leek'],
    paths: ['graph/', 'kale/', 'leek/'],
    links: [[], [2], [0]],
    tag: { names: ['Graph', 'hardy'], of: [-1, 1, 0] },
    branch: { names: [expect.stringMatching(/greens/i), expect.stringMatching(/roots/i)], of: [-1, 0, 1] },
  });
  expect(site.files['pages/graph/index.html']).toContain(
    '<li><a href="/sub/kale/">Kale</a> <small>→ <a href="/sub/leek/">',
  );
  expect(site.page('Kale')).toContain('<a href="/sub/pages/graph/">Graph</a>');
  expect(site.page('Kale')).not.toContain('site-graph');

  writeFileSync(join(site.cwd, 'content/Graph.md'), '[[Kale]]');
  expect(dataOf(await buildFolder(site.cwd, { url: URL })).links).toEqual([[1], [2], [0]]);
});

test("its page is in the site's language, and its list does not grow past a limit", async () => {
  const notes = Object.fromEntries(Array.from({ length: 210 }, (_, at) => [`content/n${at}.md`, 'x']));
  const site = await buildSite(notes, { language: 'fr' });
  const page = site.files['pages/graph/index.html'];
  expect(page).toContain('<h1>Graphe</h1>');
  expect(/"site-graph-list">.*/s.exec(page)[0].match(/href="\/n\d+\/"/g)).toHaveLength(200);
  expect(dataOf(site).titles).toHaveLength(210);
});

describeInBrowser('the graph', () => {
  slowTest('zooms, pans, lets a note be dragged, and opens one at a click', async () => {
    const { cwd } = await buildSite({ 'content/Kale.md': 'Alone' }, { url: URL });
    const server = await serveFolder(join(cwd, 'dist'), '/sub/');
    onTestFinished(server.close);
    const page = await openPage();
    await page.goto(`${server.url}pages/graph/`);
    await page.waitForSelector('.site-graph[aria-busy="false"]');
    const box = await page.locator('.site-graph-stage').boundingBox();
    const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
    const linkAt = async (dx: number, dy: number) => {
      await page.mouse.move(x + dx, y + dy);
      return page.getAttribute('.site-graph-stage a', 'href');
    };
    const drag = async (from: number, to: number) => {
      await page.mouse.move(x + from, y);
      await page.mouse.down();
      await page.mouse.move(x + to, y, { steps: 3 });
      await page.mouse.up();
    };
    expect([await linkAt(0, 0), await linkAt(50, 0)]).toEqual(['/sub/kale/', null]);
    await drag(-100, -50);
    expect([await linkAt(0, 0), await linkAt(50, 0)]).toEqual([null, '/sub/kale/']);
    await drag(50, 100);
    await page.click('[aria-label="Zoom in"]');
    expect([await linkAt(100, 0), await linkAt(160, 0)]).toEqual([null, '/sub/kale/']);
    await page.mouse.click(x + 160, y);
    await page.waitForURL(`${server.url}kale/`);
  });
});
