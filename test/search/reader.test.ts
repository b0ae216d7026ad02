import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { build } from '../../src/index.ts';
import { describeInBrowser, openPage, serveFolder } from '../support/browser.ts';
import { IS_LONG } from '../support/long.ts';
import { tid, writeFiles } from '../support/scratch.ts';

/** A word that only the note with this number has, and that starts no other. */
const wordOf = (number: number) => `w${String(number).padStart(4, '0')}x`;
const [FILLERS, SHARDS] = IS_LONG ? [3300, 8] : [810, 2];
const fillers = Array.from({ length: FILLERS }, (_, number) => ({
  title: `Plot ${number}`,
  tags: [number % 3 ? 'sown' : 'fallow'],
  // A shard that lacks "zebrawood" would take "z" for it.
  text: `Soil z ${wordOf(number)}. ${number % 2 ? 'Raked.' : number > 99 && number < 110 ? 'Stony.' : 'Level.'} ${'Plot 7. '.repeat(number > 7 && number < 80 ? 9 : 0)}`,
}));

const NOTES = {
  'plots.json': JSON.stringify(fillers),
  'Fern.md': '---\naliases: [Bracken]\ntags: [shadelover]\ndescription: pteridophyte\n---\nPlain.',
  'Fruit.md': 'quince—medlar, happy–go, l’univers, don’t, Garten\u00adschlauch for $98765',
  'Zh.md': '我们在花园里种植蔬菜和水果。Linux也很好。',
  'Ja.md': '東京都の図書館で植物図鑑を借りた。',
  'Th.md': 'ฉันชอบปลูกดอกไม้ในสวนหลังบ้าน',
  'Named.md': '---\naliases: [蕨类植物]\n---\n# Shown heading\n\nText.',
  'Timber.md': 'Opening.\n\n## Softwood\n\nPine.\n\n## Hardwood\n\nZebrawood is raked.',
  'Buttons.tid': tid(
    { title: 'Buttons', type: 'text/vnd.tiddlywiki' },
    '<div data-pagefind-ignore><div>clickme</div><h2>toolbar</h2>presshere</div>ownprose',
  ),
};

describeInBrowser('search in a site of several shards', () => {
  let url: string;
  let index: string;

  beforeAll(async () => {
    const cwd = mkdtempSync(join(tmpdir(), 'tidpress-test-'));
    writeFiles(join(cwd, 'content'), NOTES);
    expect((await build({ cwd, url: '/sub/', cache: false })).ok).toBe(true);
    index = join(cwd, 'dist/pagefind');
    const server = await serveFolder(join(cwd, 'dist'), '/sub/');
    url = server.url;
    return () => {
      server.close();
      rmSync(cwd, { recursive: true });
    };
  }, 120_000);

  /** Searches as a theme that was written against `pagefind.js` does. */
  async function pagefind(settings = {}) {
    const page = await openPage();
    await page.goto(`${url}fern/`);
    await page.evaluate(`import('${url}pagefind/pagefind.js').then((module) => {
      window.pagefind = module;
      return module.options(${JSON.stringify(settings)});
    })`);
    const search = (query: string | null, options = {}) =>
      page.evaluate(
        async ([query, options]) => {
          const { results, unfilteredResultCount } = await window.pagefind.search(query, options);
          const pages = await Promise.all(results.slice(0, 5).map((result) => result.data()));
          return { count: results.length, unfilteredResultCount, pages, titles: pages.map(({ meta }) => meta.title) };
        },
        [query, options],
      );
    return { page, search };
  }

  async function dialog() {
    const page = await openPage();
    await page.goto(`${url}fern/`);
    await page.keyboard.press('/');
    return async (query: string) => {
      await page.getByRole('searchbox').fill(query);
      const links = () =>
        page.locator('dialog li a').evaluateAll((all) => all.map((a) => `${a.getAttribute('href')} ${a.textContent}`));
      return expect.poll(links, { timeout: 30_000 });
    };
  }

  test('the dialog and pagefind.js find a word from each shard', async () => {
    const shards = ['', ...readdirSync(index).filter((name) => /^\d+$/.test(name))];
    expect(shards).toHaveLength(SHARDS);
    const { search } = await pagefind();
    const type = await dialog();
    for (const shard of shards) {
      const folder = join(index, shard, 'fragment');
      const fragments = readdirSync(folder).map((name) => gunzipSync(readFileSync(join(folder, name))));
      const number = Number(/"url":"\/plot-(\d+)/.exec(fragments.join())?.[1]);
      expect((await search(wordOf(number))).pages).toMatchObject([{ url: `/sub/plot-${number}/` }]);
      await (await type(wordOf(number))).toEqual([expect.stringContaining(`/sub/plot-${number}/ Plot ${number}`)]);
    }
  });

  test.each([{}, { noWorker: true }])('the shards answer as one index would, with %o', async (settings) => {
    const { page, search } = await pagefind(settings);
    expect(await search('soil')).toMatchObject({ count: FILLERS });
    expect(await search('zebrawood')).toMatchObject({ titles: ['Timber'], unfilteredResultCount: 1 });
    expect(await search('zebrawoodlands')).toMatchObject({ titles: ['Timber'] });
    expect(await search('raked zebrawood')).toMatchObject({ titles: ['Timber'] });
    expect(await search('zebrawood qqq')).toMatchObject({ titles: ['Timber'] });
    expect(await search('soil zebrawood')).toMatchObject({ count: 0 });
    expect(await search(`soil ${wordOf(5)}`)).toMatchObject({ titles: ['Plot 5'] });
    expect(await search(`"z ${wordOf(6)}"`)).toMatchObject({ titles: ['Plot 6'] });
    expect(await search('zebrawood', { filters: { tag: 'sown' } })).toMatchObject({ count: 0 });
    expect(await search(null, { filters: { tag: 'fallow' } })).toMatchObject({ count: FILLERS / 3 });
    expect(await page.evaluate('pagefind.filters()')).toEqual({
      tag: { fallow: FILLERS / 3, shadelover: 1, sown: (2 * FILLERS) / 3 },
    });
  });

  test('a page whose title is the query is first, though dozens use its words more', async () => {
    const { search } = await pagefind();
    expect((await search('plot 7')).titles[0]).toBe('Plot 7');
  });

  test('a match counts the same in every shard', async () => {
    const { page } = await pagefind();
    // These five notes differ only in their numbers, and the shards have unequal shares of them.
    const scores: number[] = await page.evaluate(
      `pagefind.search('stony').then(({ results }) => results.map(({ score }) => score))`,
    );
    expect(scores).toHaveLength(5);
    expect(Math.min(...scores) / Math.max(...scores)).toBeGreaterThan(0.97);
  });

  test('it finds what readers type', async () => {
    const { search } = await pagefind();
    const expected = {
      Fern: ['bracken', 'shadelover', 'pteridophyte'],
      Fruit: [
        'medlar',
        'happy',
        'quince-medlar',
        'univers',
        "l'univers",
        "don't",
        'schlauch',
        'Gartenschlauch',
        '$98765',
      ],
      Zh: ['蔬菜', '菜', '种植蔬菜', '花园 水果', 'linux', '我们在花园里'],
      Ja: ['図書館', '植物図鑑', '東京', '"図書館で"'],
      Th: ['ดอกไม้', 'สวน'],
      'Shown heading': ['shown', 'named', '蕨类'],
      Buttons: ['ownprose'],
    };
    for (const [title, queries] of Object.entries(expected)) {
      for (const query of queries) expect((await search(query)).titles, query).toEqual([title]);
    }
    for (const ignored of ['clickme', 'toolbar', 'presshere']) expect((await search(`"${ignored}"`)).count).toBe(0);
  });

  test('results show the text as it was written', async () => {
    const { search } = await pagefind();
    const [chinese] = (await search('蔬菜')).pages;
    expect(chinese.excerpt).toBe('Zh. 我们在花园里种植<mark>蔬菜</mark>和水果。Linux也很好。');
    expect((await search('medlar')).pages[0].content).toBe(`Fruit. ${NOTES['Fruit.md']}.`);
    expect((await search('bracken')).pages[0].meta).toEqual({ title: 'Fern' });
  });

  test('a result leads to the heading that matched', async () => {
    const type = await dialog();
    await (await type('zebrawood')).toEqual(['/sub/timber/#hardwood TimberHardwood. Zebrawood is raked.']);
    await (await type('opening')).toEqual(['/sub/timber/ TimberOpening.']);
    await (await type('softwood')).toEqual(['/sub/timber/#softwood TimberSoftwood. Pine.']);
  });
});
