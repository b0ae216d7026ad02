import fc from 'fast-check';
import { parseAtomFeed, parseJsonFeed, parseRssFeed } from 'feedsmith';
import { describe, expect, test } from 'vitest';
import { formatFeed } from '../../src/features/feeds/formats.ts';
import { portableHtml } from '../../src/features/feeds/portable-html.ts';
import { Collection } from '../../src/wiki/collection.ts';
import { describeInBrowser, openPage } from '../support/browser.ts';
import { tid, writeFiles } from '../support/scratch.ts';
import { buildFolder, buildSite } from '../support/site.ts';

const url = 'https://example.org/garden/';
const AWKWARD = `A <b> & "c" ]]> \x01\x1b\uffff 蕨`;
const config = (rest = '') => ({ 'site.config.ts': `export default { title: 'Garden', ${rest} };` });
const textOf = (text) => text?.value ?? text;
const titlesIn = (atom) => parseAtomFeed(atom).entries?.map(({ title }) => textOf(title)) ?? [];

const FERN = { title: 'Fern', tags: 'Plants $:/tags/Hidden', creator: 'gardener', created: '20240102030405' };
const NOTES = {
  'content/fern.tid': tid({ ...FERN, modified: '20240301000000' }, 'See [[Moss]]. [img[leaf.svg]]'),
  'content/leaf.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
  'content/moss.tid': tid({ title: 'Moss', tags: 'Plants', created: '20240201000000' }, 'Soft'),
  'content/stone.tid': tid({ title: 'Stone', modified: '20240401000000' }, 'Hard'),
  'content/undated.tid': tid({ title: 'Air' }, 'Thin'),
  'content/draft.tid': tid({ title: 'Draft', tags: 'Plants', draft: 'yes', modified: '20250101000000' }),
  'content/unlisted.tid': tid({ title: 'Unlisted', tags: 'Plants', unlisted: 'true', modified: '20250101000000' }),
};

describe('feeds', () => {
  test('hold the listed pages, newest first, in each format', async () => {
    const { files } = await buildSite({ ...NOTES, ...config() }, { url });
    const atom = parseAtomFeed(files['feed.atom']);
    const rss = parseRssFeed(files['feed.xml']);
    const json = parseJsonFeed(files['feed.json']);
    const order = ['Stone', 'Fern', 'Moss', 'Air'];
    expect(titlesIn(files['feed.atom'])).toEqual(order);
    expect(rss.items.map(({ title }) => title)).toEqual(order);
    expect(json.items.map(({ title }) => title)).toEqual(order);
    expect(titlesIn(files['tags/plants/feed.atom'])).toEqual(['Fern', 'Moss']);

    const { id, content_html: html } = json.items[1];
    expect(html).toContain(`href="${url}moss/"`);
    expect(html).toContain(`src="${url}assets/leaf.`);
    expect(atom).toMatchObject({
      updated: '2024-04-01T00:00:00Z',
      links: [{ href: `${url}feed.atom` }, { href: url }],
    });
    expect(textOf(atom.entries[1].content)).toBe(html.trim());
    expect(atom.entries[1]).toMatchObject({
      id,
      links: [{ href: `${url}fern/` }],
      published: '2024-01-02T03:04:05Z',
      updated: '2024-03-01T00:00:00Z',
      authors: [{ name: 'gardener' }],
      categories: [{ term: 'Plants' }],
    });
    expect(rss.items[1]).toMatchObject({
      guid: { value: id, isPermaLink: false },
      link: `${url}fern/`,
      pubDate: 'Fri, 01 Mar 2024 00:00:00 GMT',
      dc: { creators: ['gardener'] },
      content: { encoded: html.trim() },
    });
    expect([atom.entries[3].updated, rss.items[3].pubDate, json.items[3].date_published]).toEqual([
      atom.entries[2].updated,
      undefined,
      undefined,
    ]);
  });

  test('are written with no site URL, with links from the root', async () => {
    const { files } = await buildSite(NOTES, { url: '/garden' });
    const [, fern] = parseJsonFeed(files['feed.json']).items;
    expect(fern).toMatchObject({ url: '/garden/fern/', id: expect.stringMatching(/^urn:uuid:[\da-f-]{36}$/) });
    expect(fern.content_html).toContain('href="/garden/moss/"');
  });

  test('of the config follow their filter, limit and ending', async () => {
    const feeds = `feedSize: 1, feeds: {
      plants: 'select=tag:Plants',
      'more/all.json': { title: 'All', limit: 3, filter: (tiddler) => tiddler.title !== 'Fern' },
      'tw5.xml': { filter: '[tag[Plants]]', limit: 5 } }`;
    const { files } = await buildSite({ ...NOTES, ...config(feeds) }, { url });
    expect(titlesIn(files['feed.atom'])).toEqual(['Stone']);
    expect(titlesIn(files['plants.atom'])).toEqual(['Fern']);
    expect(parseRssFeed(files['tw5.xml']).items).toMatchObject([{ title: 'Fern' }, { title: 'Moss' }]);
    expect(parseJsonFeed(files['more/all.json'])).toMatchObject({
      title: 'All',
      items: [{ title: 'Stone' }, { title: 'Moss' }, { title: 'Air' }],
    });
  });

  test('with a bad filter fail the build by name', async () => {
    const { report } = await buildSite({ ...NOTES, ...config('feeds: { news: "selct=tag:a" }') });
    expect(report).toMatchObject({ ok: false, diagnostics: [{ message: expect.stringContaining('"news.atom"') }] });
  });

  test('are redone by an edit only if they hold it, and keep its id through a new slug', async () => {
    const { cwd, files } = await buildSite({ ...NOTES, ...config('feedSize: 2') }, { url });
    const feedsAfter = async (edit) => {
      writeFiles(cwd, edit);
      const next = await buildFolder(cwd, { url });
      const clean = await buildFolder(cwd, { url, cache: false, out: 'clean' });
      expect(next.files).toEqual(clean.files);
      return { ...next, feeds: next.report.written.filter((file) => /feed\.|sitemap/.test(file)).sort() };
    };
    const moss = { title: 'Moss', tags: 'Plants', created: '20240201000000' };
    expect((await feedsAfter({ 'content/moss.tid': tid(moss, 'Softer') })).feeds).toEqual(['tags/plants/feed.atom']);
    const moved = await feedsAfter({
      'content/stone.tid': tid({ title: 'Stone', slug: 'rock', modified: '20240501' }),
    });
    expect(moved.feeds).toEqual(['feed.atom', 'feed.json', 'feed.xml', 'sitemap.xml']);
    const { id } = parseJsonFeed(files['feed.json']).items[0];
    expect(parseJsonFeed(moved.files['feed.json']).items[0]).toMatchObject({ id, url: `${url}rock/` });
  });
});

test('the newest few are those that a full sort gives', () => {
  const date = fc.constantFrom(undefined, '20240101', '20240101000000', '20240101000000001', '20231231', '20250101');
  fc.assert(
    fc.property(fc.array(date, { maxLength: 40 }), date, (dates, edited) => {
      const tiddlers = dates.map((modified, index) => ({
        title: String(100 + index),
        role: 'page',
        created: modified && '19990101000000',
        modified,
      }));
      const amended = tiddlers.map((tiddler, index) =>
        index === 3 && tiddler.modified ? { ...tiddler, modified: edited ?? '20000101000000' } : tiddler,
      );
      const timeOf = ({ modified = '' }) => BigInt(modified.padEnd(17, '0'));
      let collection: Collection | undefined;
      for (const pages of [tiddlers, amended]) {
        collection = new Collection(pages, collection);
        expect(collection.newestFirst()).toEqual(pages.toSorted((a, b) => Number(timeOf(b) - timeOf(a))));
      }
    }),
    { seed: 1 },
  );
});

test.each([
  ['<a href="#note">1</a>', `<a href="${url}fern/#note">1</a>`],
  ['<a href="../蕨/?a=1&amp;b">1</a>', `<a href="${url}%E8%95%A8/?a=1&amp;b">1</a>`],
  ["<video poster='/p.png' src=/v.mp4>", '<video poster="https://example.org/p.png" src="https://example.org/v.mp4">'],
  ['<img srcset="/a 1x, /b,c 2x">', '<img srcset="https://example.org/a 1x, https://example.org/b,c 2x">'],
  ['<p style="background:url(/a.png)">', '<p style="background:url(https://example.org/a.png)">'],
  ['<a href="/a/../b/"><a href="//example.com/">', '<a href="https://example.org/b/"><a href="https://example.com/">'],
  ['<a title="a > href=/b" href="mailto:a@example.org">', undefined],
  ['<code>&lt;a href="/a"&gt;</code><svg><use href="#leaf"/></svg>', undefined],
  ['a<script>"<a href=b>"</script><style>p{}</style><!-- c -->b', 'ab'],
  [
    '<span class="katex-mathml">x</span><span class="katex-html" aria-hidden="true"><span>x</span></span>.',
    '<span>x</span>.',
  ],
  [
    '<pre class="a" tabindex="0"><code class="language-js">x</code></pre>',
    '<pre><code class="language-js">x</code></pre>',
  ],
])('a body is made portable: %s', (html, expected) => {
  expect(portableHtml(html, `${url}fern/`)).toBe(expected ?? html);
});

describeInBrowser('a strict XML parser', () => {
  async function parse(documents: string[]) {
    const page = await openPage();
    return page.evaluate(
      (sources) =>
        sources.map((source) => {
          const parsed = new DOMParser().parseFromString(source, 'application/xml');
          const error = parsed.querySelector('parsererror')?.textContent;
          return { error, title: parsed.querySelector('entry > title, item > title')?.textContent };
        }),
      documents,
    );
  }

  test('accepts the feeds and sitemap of an awkward site, and rejects what is ill-formed', async () => {
    const tiddler = { title: AWKWARD, text: AWKWARD, tags: [AWKWARD], modifier: AWKWARD };
    const { files } = await buildSite(
      { 'content/a.json': JSON.stringify([tiddler]), ...config(`description: ${JSON.stringify(AWKWARD)}`) },
      { url: 'https://example.org/a&b c/' },
    );
    const names = Object.keys(files).filter((file) => /\.(atom|xml)$/.test(file));
    const [broken, ...results] = await parse(['<a>\x01</a>', ...names.map((name) => files[name])]);
    expect(broken.error).toBeDefined();
    expect(results.map(({ error }) => error)).toEqual([undefined, undefined, undefined, undefined]);
    expect(results[names.indexOf('feed.atom')].title).toBe('A <b> & "c" ]]>  蕨');
  });

  test('accepts any text in any place', async () => {
    const unit = fc.oneof(fc.integer({ min: 0, max: 127 }), fc.constantFrom(0x85, 0xd800, 0xdc00, 0xfffe, 0xffff));
    const texts = fc.sample(fc.string({ unit: unit.map((code) => String.fromCharCode(code)), minLength: 8 }), {
      seed: 1,
      numRuns: 200,
    });
    const documents = texts.flatMap((text) => {
      const common = { id: text, title: text, url: text };
      const entry = { ...common, summary: text, html: text, authors: [text], categories: [text] };
      const feed = { ...common, description: text, language: text, author: text, pageUrl: text, entries: [entry] };
      return [formatFeed('a.atom', feed), formatFeed('a.xml', feed)];
    });
    expect((await parse(documents)).filter(({ error }) => error)).toEqual([]);
  });
});
