import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { buildFolder, buildSite } from '../support/site.ts';

const imagesOf = (page: string) => Array.from(page.matchAll(/"og:image" content="([^"]*)"/g), ([, url]) => url);
const cardsOf = ({ files }) => Object.keys(files).filter((name) => name.startsWith('assets/cards/'));
const URL = 'https://example.org/sub/';

test('a page without a picture gets a card of its own, which follows its words', async () => {
  const site = await buildSite({
    'site.config.ts': `export default { cards: true, url: '${URL}' }`,
    'content/kale.md': '---\ntitle: Kale <b> & chard\n---\nHardy greens.',
    'content/long.md': `---\ntitle: ${'W'.repeat(150)}\n---\n${'word '.repeat(300)}`,
    'content/blank.md': '\u2800',
    'content/shown.md': '![](https://example.org/a.png)',
    'content/secret.md': '---\ndraft: true\n---\nHidden',
  });
  expect(imagesOf(site.page('shown'))).toEqual(['https://example.org/a.png']);
  const pages = [
    site.page('Kale <b> & chard'),
    site.page('W'.repeat(150)),
    site.page('blank'),
    site.files['index.html'],
  ];
  const paths = pages.flatMap(imagesOf).map((url) => url.replace(URL, ''));
  expect(paths.toSorted()).toEqual(cardsOf(site).sort());
  const cards = paths.map((path) => readFileSync(join(site.cwd, 'dist', path)));
  expect(new Set(cards.map((card) => card.toString('hex'))).size).toBe(4);
  for (const card of cards)
    expect(await sharp(card).metadata()).toMatchObject({ format: 'png', width: 1200, height: 630 });

  writeFileSync(join(site.cwd, 'content/blank.md'), 'Now it has words.');
  const { report } = await buildFolder(site.cwd);
  const cardsIn = (names: readonly string[]) => names.filter((name) => name.includes('cards/'));
  expect([cardsIn(report.written).length, cardsIn(report.removed)]).toEqual([1, [paths[2]]]);
});

test('there are none unless asked for', async () => {
  const site = await buildSite({ 'content/a.md': 'A' }, { url: URL });
  expect([cardsOf(site), imagesOf(site.page('a'))]).toEqual([[], []]);
});
