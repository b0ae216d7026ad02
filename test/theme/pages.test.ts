import { join } from 'node:path';
import { JSDOM } from 'jsdom';
import { describe, expect, test } from 'vitest';
import { loadProject } from '../../src/config/load-project.ts';
import { Engine } from '../../src/engine/engine.ts';
import { withDistinctIds } from '../../src/site/pages/distinct-ids.ts';
import { readFolder, scratchFolder, tid, writeFiles } from '../support/scratch.ts';
import { buildFolder, buildSite } from '../support/site.ts';

const config = (settings = {}) => ({
  'site.config.ts': `export default ${JSON.stringify({ title: 'Garden', url: 'https://example.org/g/', ...settings })}`,
});
const note = (title, fields = {}, text = '') => ({
  [`content/notes/${encodeURIComponent(title)}.tid`]: tid({ title, ...fields }, text),
});
const numbered = (index) => `Note ${String(index).padStart(3, '0')}`;
/** Notes that each link to the next and to "Hub". */
const chain = (count) =>
  Object.assign(
    note('Hub'),
    ...Array.from({ length: count }, (_, index) =>
      note(
        numbered(index),
        { tags: 'all', modified: `${1700 + index}0102` },
        `Opening. [[${numbered(index + 1)}]] [[Hub]]`,
      ),
    ),
  );
const parser = new new JSDOM().window.DOMParser();
const all = (page, selector) => [...parser.parseFromString(page, 'text/html').querySelectorAll(selector)];
const texts = (page, selector) => all(page, selector).map((element) => element.textContent);
const values = (page, selector, name) => all(page, selector).map((element) => element.getAttribute(name));

describe('a tiddler’s page', () => {
  test('describes itself to browsers, search engines and feed readers', async () => {
    const site = await buildSite({
      ...config({ language: 'he' }),
      ...note('Fern', { description: 'Green & old' }, '[img[dot.svg]]'),
      'content/notes/dot.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>',
      ...note('Aside', { unlisted: 'yes' }),
    });
    const page = site.page('Fern');
    expect(page).toContain('<html lang="he" dir="rtl">');
    expect(texts(page, 'title')).toEqual(['Fern · Garden']);
    expect(values(page, '[rel=canonical]', 'href')).toEqual(['https://example.org/g/fern/']);
    expect(values(page, '[name=description], [property="og:description"]', 'content')).toEqual([
      'Green & old',
      'Green & old',
    ]);
    expect(values(page, '[property="og:image"]', 'content')[0]).toMatch(/^https:\/\/example.org\/g\/assets\/dot\./);
    expect(values(page, '[rel=alternate]', 'href')).toEqual(['/g/feed.atom', '/g/feed.xml', '/g/feed.json']);
    expect(page).not.toContain('noindex');
    expect(values(site.page('Aside'), '[name=robots]', 'content')).toEqual(['noindex']);
    expect(site.files['pages/titles.json']).not.toMatch(/aside/i);
  });

  test('shows dates, tags, contents, backlinks, neighbours and where to edit it', async () => {
    const site = await buildSite({
      ...config({ editUrl: 'https://example.org/edit/{file}' }),
      ...note(
        'Tree fern',
        { created: '20240102233000', modified: '20240304', tags: '[[shade lovers]]' },
        '!One\n!!Two\n!!!Three\n[[Moss]]',
      ),
      ...note('Moss'),
      ...note('Path', {}, 'Walk past the [[Tree fern]] and turn left.'),
    });
    const page = site.page('Tree fern');
    expect(texts(page, '.tp-page-meta span')).toEqual(['Created Jan 2, 2024', 'Updated Mar 4, 2024']);
    expect(values(page, '.tp-tag-list a', 'href')).toEqual(['/g/tags/shade-lovers/']);
    expect(values(page, '.tp-toc a', 'href')).toEqual(['#one', '#two']);
    expect(texts(page, '.tp-backlinks p')).toEqual(['Walk past the Tree fern and turn left.']);
    expect(values(page, '.tp-graph svg a', 'href')).toEqual(['/g/moss/', '/g/path/']);
    expect(values(page, '.tp-edit-link', 'href')).toEqual(['https://example.org/edit/content/notes/Tree%2520fern.tid']);
    expect(site.page('Moss')).not.toContain('<time');
  });

  test('keeps users’ text as text on every kind of page', async () => {
    const odd = `<x-odd a='1'>"&amp;`;
    const site = await buildSite(
      {
        ...config({ title: odd, description: odd, author: odd, nav: [odd], home: [odd], strings: { search: odd } }),
        ...note(odd, { tags: `[[${odd}]]`, description: odd, lang: odd, modified: '20240101' }, '[[Other]]'),
        ...note('Other'),
      },
      { search: true },
    );
    const pages = Object.entries(site.files).filter(([file]) => file.endsWith('.html'));
    expect(pages.length).toBe(9);
    for (const [file, page] of pages) expect(page, file).not.toContain('<x-odd');
    expect(texts(site.page(odd), 'h1')).toEqual([odd]);
    expect(JSON.parse(values(site.page(odd), '.tp-search-button', 'data-words')[0])[0]).toBe(odd);
  });

  test('does not grow with the site, and its backlinks go on to pages of their own', async () => {
    const small = await buildSite({ ...config(), ...chain(20) });
    const large = await buildSite({ ...config(), ...chain(99) });
    expect(large.page('Note 005')).toBe(small.page('Note 005'));
    expect(large.page('Hub').length).toBe(small.page('Hub').length);
    const folder = values(large.page('Hub'), '.tp-backlinks .tp-more-link', 'href')[0].slice('/g/'.length);
    const listed = ['', 'page/2/'].flatMap((page) => texts(large.files[`${folder}${page}index.html`], '.tp-entries a'));
    expect(listed).toEqual(Array.from({ length: 99 }, (_, index) => numbered(index)));
  });
});

describe('listings', () => {
  test('hold every page once, and recent changes stop after four pages', async () => {
    const { files } = await buildSite({ ...config({ pageSize: 3 }), ...chain(40) });
    const follow = (file) => {
      const [next] = values(files[file], '.tp-pager [rel=next]', 'href');
      return [...texts(files[file], '.tp-entries a'), ...(next ? follow(`${next.slice('/g/'.length)}index.html`) : [])];
    };
    const titles = Array.from({ length: 40 }, (_, index) => numbered(index));
    expect(follow('pages/index.html')).toEqual(['Hub', ...titles]);
    expect(follow('tags/all/index.html')).toEqual(titles);
    expect(follow('recent/index.html')).toEqual(titles.toReversed().slice(0, 12));
    expect(texts(files['tags/index.html'], '.tp-tag-cloud a')).toEqual(['all 40']);
    expect(values(files['tags/all/index.html'], '[rel=alternate]', 'href')).toContain('/g/tags/all/feed.atom');
  });

  test('many tags are grouped by letter', async () => {
    const tags = ['2020', 'Été', 'elm', '庭', ...Array.from({ length: 40 }, (_, index) => `t${index}`)];
    const { files } = await buildSite(note('A', { tags: tags.join(' ') }));
    const groups = all(files['tags/index.html'], '.tp-letter');
    expect(groups.map((group) => [group.firstChild.textContent, group.querySelectorAll('a').length])).toEqual([
      ['#', 2],
      ['E', 2],
      ['T', 40],
    ]);
  });

  test('an edit rewrites only the pages that show it', async () => {
    const { cwd } = await buildSite({ ...config({ pageSize: 5 }), ...chain(60) });
    writeFiles(cwd, note('Note 030', { tags: 'all', modified: '17300102' }, 'Opening. [[Note 031]] [[Hub]]\n\n* More'));
    const { report } = await buildFolder(cwd);
    expect(report.written.filter((file) => file.endsWith('.html')).sort()).toEqual([
      'note-030/index.html',
      'pages/page/7/index.html',
      'tags/all/page/7/index.html',
    ]);
  });

  test('follow each kind of change within one process, as a clean build does', async () => {
    const cwd = scratchFolder({
      ...config({ pageSize: 2 }),
      ...chain(5),
      ...note('Hub!', { created: '20200101', tags: 'All' }),
    });
    const engine = new Engine(await loadProject({ cwd, search: false, cache: false }));
    await engine.build();
    const changes = [
      note('Note 001', { tags: 'all', modified: '20300101' }, 'Only its text and date change.'),
      note('Note 001', { tags: 'other TableOfContents', modified: '20300101' }),
      note('Note 004', { tags: 'all', 'list-before': '', aliases: 'Four' }),
      note('Note 002', { tags: 'all', unlisted: 'yes' }),
      note('Hub', { created: '20100101' }),
      note('Hub!', { created: '16000101', tags: 'All' }),
    ];
    for (const change of changes) {
      writeFiles(cwd, change);
      await engine.build({ changed: new Set(Object.keys(change).map((file) => join(cwd, file))) });
      const clean = await buildFolder(cwd, { out: 'clean', cache: false });
      expect(readFolder(join(cwd, 'dist'))).toEqual(clean.files);
    }
  });

  test.each(['folder', 'file'])('every address on every page exists, with %s addresses', async (urlStyle) => {
    const { files } = await buildSite({ ...config({ urlStyle, pageSize: 5 }), ...chain(14) });
    const pages = Object.keys(files).filter((file) => file.endsWith('.html'));
    const urls = new Set(
      pages.flatMap((file) => Array.from(files[file].matchAll(/(?:href|src)="(\/[^"]*)"/g), ([, url]) => url)),
    );
    expect(urls.size).toBeGreaterThan(30);
    expect([...urls].filter((url) => !(url.replace(/\/$/, '/index.html').replace(/^\/g\//, '') in files))).toEqual([]);
  });
});

describe('the home page', () => {
  test('shows the opening tiddlers without repeating an id', async () => {
    const { files } = await buildSite({
      ...config({ home: ['A', 'B'] }),
      ...note('A', {}, '!Intro\none'),
      ...note('B', {}, '!Intro\ntwo'),
    });
    expect(values(files['index.html'], '[data-home-body] [id]', 'id')).toEqual(['intro', 'intro-2']);
    expect(files['index.html']).not.toContain('data-tiddler-body');
  });

  test('renamed ids keep their references, and code that mentions one is left alone', () => {
    const body = '<a href="#%C3%A9">x</a><h2 id="é">y</h2><i id="é-2"></i><code> id="é"</code><a href="/b/#é"></a>';
    expect(withDistinctIds(body, new Set(['é']))).toBe(
      '<a href="#é-3">x</a><h2 id="é-3">y</h2><i id="é-2"></i><code> id="é"</code><a href="/b/#é"></a>',
    );
  });

  test('offers pages and a TW5 wiki’s contents when nothing is configured', async () => {
    const { files } = await buildSite({
      ...note('Start', { tags: 'TableOfContents', caption: 'Begin' }),
      ...note('Moss'),
    });
    expect(texts(files['index.html'], '.tp-cards a')).toEqual(['Moss', 'Start']);
    expect(texts(files['index.html'], '.tp-site-tree a')).toEqual(['Begin']);
  });
});

test('a translation of a word that the theme lacks is an error that suggests the nearest', async () => {
  const { report } = await buildSite({ ...config({ strings: { serach: 'Suchen' } }), ...note('A') });
  expect(report.ok).toBe(false);
  expect(report.diagnostics).toMatchObject([{ severity: 'error', hint: 'Did you mean "search"?' }]);
});

test.each([
  ['en', { lang: 'he' }, 'rtl'],
  ['ar', { lang: 'en-GB' }, 'ltr'],
  ['ar', { lang: 'en', dir: 'auto' }, 'auto'],
  ['en', { lang: 'de' }, null],
])('on a site in %s, a text with %o has the direction %s', async (language, fields, direction) => {
  const { page } = await buildSite({ ...config({ language }), ...note('Fern', fields) });
  expect(all(page('Fern'), '[data-tiddler-body]')[0].getAttribute('dir')).toBe(direction);
});

test('a relative address in the navigation starts at the base path', async () => {
  const urls = ['cv.pdf', './staff/', '/about/', 'https://example.com/', 'mailto:a@example.com', '#top'];
  const { page } = await buildSite({ ...config({ nav: urls.map((url) => ({ label: url, url })) }), ...note('Fern') });
  const links = all(page('Fern'), '.tp-site-nav ul:not([class]) a').map((link) => link.getAttribute('href'));
  expect(links).toEqual(['/g/cv.pdf', '/g/staff/', ...urls.slice(2)]);
});

test.each([
  ['footer', 'slots: { footer: async () => "a" }'],
  ['document', 'document: async () => "a"'],
])('an async template is named, once: %s', async (name, keys) => {
  const { report } = await buildSite({ ...note('Fern'), 'site.config.ts': `export default { theme: { ${keys} } }` });
  expect(report.diagnostics).toMatchObject([
    { severity: 'error', message: expect.stringContaining(`"${name}" gives a promise`) },
  ]);
});
