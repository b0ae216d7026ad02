import { describe, expect, test } from 'vitest';
import { checkHostLimits } from '../../src/features/hosts/limits.ts';
import { sitemap } from '../../src/features/sitemap/index.ts';
import { Registry } from '../../src/plugin-api/registry.ts';
import { RecipeSite } from '../../src/site/recipe-site.ts';
import { UrlTable } from '../../src/site/url-table.ts';
import { Collection } from '../../src/wiki/collection.ts';
import { RecordedWiki } from '../../src/wiki/recorded-wiki.ts';
import { tid } from '../support/scratch.ts';
import { buildSite } from '../support/site.ts';

const url = 'https://example.org/garden/';
const locationsIn = (xml) => xml.match(/(?<=<loc>)[^<]+/g);

const site = (rest = '') => ({
  'site.config.ts': `export default { ${rest} recipes: {
    site: ['notes'], more: ['notes'], backstage: { bags: ['team'], as: { name: 'editor' } } } };`,
  'content/notes/fern.tid': tid({ title: '蕨', tags: 'Plants', aliases: '[[Old fern]]', modified: '20240301120000' }),
  'content/notes/quiet.tid': tid({ title: 'Quiet', unlisted: 'true', aliases: 'hushed' }),
  'content/team/pay.tid': tid({ title: 'Pay', aliases: 'wages' }),
});

describe('the files for hosts and crawlers', () => {
  test('name what is public, and nothing else', async () => {
    const { files } = await buildSite(site(), { url });
    expect(locationsIn(files['sitemap.xml'])).toEqual([url, `${url}%E8%95%A8/`, `${url}tags/plants/`]);
    expect(files['sitemap.xml']).toContain('%A8/</loc><lastmod>2024-03-01</lastmod>');
    expect(files['robots.txt'].match(/(?<=Sitemap: ).*/g)).toEqual([`${url}sitemap.xml`, `${url}more/sitemap.xml`]);
    expect(files._redirects.split('\n')).toEqual([
      '/garden/old-fern/ /garden/%E8%95%A8/ 301',
      '/garden/more/old-fern/ /garden/more/%E8%95%A8/ 301',
      '',
    ]);
    expect(files._headers).toMatch(/^\/garden\/assets\/\*\n {2}Cache-Control: .*immutable$/m);
    expect(files._headers).not.toContain('backstage');
    expect(files['.nojekyll']).toBe('');
  });

  test('suit the configured host', async () => {
    expect((await buildSite(site('host: "netlify",'))).files._redirects).toMatch(/^\/old-fern\/ \S+ 301!$/m);
    const { files, pageOf } = await buildSite(site('host: "s3",'));
    expect(pageOf('蕨').file).toBe('蕨.html');
    expect(Object.keys(files).filter((file) => /^_|sitemap/.test(file))).toEqual([]);
  });

  test("give way to the user's own, and cache no file that lacks a hash", async () => {
    const { files } = await buildSite({ ...site(), 'public/robots.txt': 'mine', 'public/assets/logo.png': '' });
    expect(files['robots.txt']).toBe('mine');
    expect(files._headers.match(/^.*assets.*/gm)).toEqual(['/more/assets/*']);
  });
});

test('a sitemap is split at 50,000 addresses', () => {
  const pages = Array.from({ length: 50_000 }, (_, n) => ({
    title: `n${n}`,
    type: 'text/plain',
    tags: [],
    fields: {},
    role: 'page',
  }));
  const collection = new Collection(pages);
  const urls = new UrlTable(collection, { base: '/', urlStyle: 'folder', otherFolders: [] });
  const wiki = new RecordedWiki({});
  wiki.update(collection, urls);
  const large = new RecipeSite(wiki, {}, { settings: { origin: 'https://example.org' }, registry: new Registry() });
  large.update({ urls, bodies: new Map(), info: { base: '/' } });
  const [index, ...parts] = sitemap.files({ site: large, wiki });
  expect(index.path).toBe('sitemap.xml');
  expect(locationsIn(index.content())).toEqual(parts.map(({ path }) => `https://example.org/${path}`));
  const locations = parts.map(({ content }) => locationsIn(content()));
  expect(locations.map(({ length }) => length)).toEqual([50_000, 1]);
  expect(new Set(locations.flat()).size).toBe(50_001);
});

describe("a host's limits", () => {
  const MEBIBYTE = 1024 * 1024;

  test.each([
    ['cloudflare', 20_000, 1, undefined],
    ['cloudflare', 20_001, 1, '20001 files'],
    ['cloudflare', 1, 25 * MEBIBYTE, undefined],
    ['cloudflare', 1, 25 * MEBIBYTE + 1, '"a/0" is 25.1 MiB'],
    ['github', 11, 100 * MEBIBYTE, 'The site is 1100 MiB'],
    ['netlify', 54_001, 1, 'The folder "a/"'],
    ['s3', 60_000, 200 * MEBIBYTE, undefined],
  ])('%s with %i files of %i bytes', (host, length, size, warning) => {
    const files = new Map(Array.from({ length }, (_, n) => [`a/${n}`, { size }]));
    const expected = warning ? [{ severity: 'warning', message: expect.stringContaining(warning) }] : [];
    expect(checkHostLimits(host, files)).toMatchObject(expected);
  });

  test('are checked by a build', async () => {
    const { report } = await buildSite({
      ...site('host: "cloudflare",'),
      'public/film.bin': Buffer.alloc(26 * MEBIBYTE),
    });
    expect(report.diagnostics).toMatchObject([{ code: 'host-limit' }]);
  });
});
