import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadProject } from '../../src/config/load-project.ts';
import { Engine } from '../../src/engine/engine.ts';
import { breadcrumbsIn, stepIn, treeIn } from '../support/navigation.ts';
import { readFolder, scratchFolder, tid, writeFiles } from '../support/scratch.ts';
import { buildFolder, buildSite } from '../support/site.ts';

const fields = (header: string, text = '') => `---\n${header}\n---\n${text}`;
const buildNotes = (files: Record<string, string>, source = '.') => buildSite(files, { source });

describe('folders', () => {
  const NOTES = {
    'index.md': '# Garden',
    '02-seeds/beans.md': '',
    '02-seeds/Chapter 10.md': '',
    '02-seeds/Chapter 2.md': '',
    '01-soil/README.md': '# All about soil',
    '01-soil/sand.md': fields('order: 1'),
    '01-soil/clay.md': fields('weight: 2\nlinkTitle: Clay', '# Heavy clay'),
    '01-soil/12 good soils.md': '',
    'about.md': '',
    'secret-plans/draft.md': fields('draft: true'),
    'secret-plans/quiet.md': fields('unlisted: true'),
  };

  test('give the tree, in order, without what is not listed', async () => {
    const { page, files } = await buildNotes(NOTES);
    expect(treeIn(page('clay'))).toBe(
      'Garden, All about soil[sand, *Clay, 12 good soils], Seeds[beans, Chapter 2, Chapter 10], about',
    );
    expect(breadcrumbsIn(page('clay'))).toEqual(['All about soil']);
    expect(JSON.stringify(files)).not.toMatch(/secret.plans/i);
  });

  test('are read from first to last, and one with no page of its own has a list', async () => {
    const { page, files } = await buildNotes(NOTES);
    const way = [];
    for (let url = stepIn(files['index.html'], 'next'); url; url = stepIn(files[`${url.slice(1)}index.html`], 'next'))
      way.push(url);
    expect(way.join(' ')).toBe('/01-soil/ /sand/ /clay/ /12-good-soils/ /beans/ /chapter-2/ /chapter-10/ /about/');
    expect(stepIn(page('beans'), 'prev')).toBe('/12-good-soils/');
    const list = files[`${/data-breadcrumbs.*?href="\/([^"]*)"/.exec(page('beans'))[1]}index.html`];
    expect(list).toMatch(/<h1>Seeds<\/h1>.*beans.*Chapter 2.*Chapter 10/s);
    expect(treeIn(list)).toContain('*Seeds[');
  });

  test("redirect from a note's path, unless that is taken", async () => {
    const { files, pageOf } = await buildNotes({ ...NOTES, 'other.md': fields('slug: 01-soil/sand') });
    expect(files['01-soil/clay/index.html']).toContain('url=/clay/');
    expect(pageOf('other').file).toBe('01-soil/sand/index.html');
    expect(files['01-soil/sand/index.html']).toContain('<h1>other</h1>');
  });
});

test('SUMMARY.md gives the tree, and names the notes that have no heading', async () => {
  const { page, files } = await buildNotes(
    {
      'book.toml': '[book]\nauthors = []\ntitle = "The Book"\n',
      'src/SUMMARY.md': `# Summary\n\n[Start](README.md)\n\n# Part one\n\n- [Zed](z.md)\n  - [Secret](hidden.md)\n    - [Ay](a/a.md)
  - [Unwritten]()\n\n---\n\n[End](end.md)`,
      'src/README.md': '',
      'src/z.md': '# The last letter',
      'src/hidden.md': fields('draft: true'),
      'src/a/a.md': '',
      'src/end.md': fields('title: Finis'),
    },
    'src',
  );
  expect(treeIn(page('a'))).toBe('Start, Part one[Zed[*Ay]], End');
  expect(breadcrumbsIn(page('a'))).toEqual(['Part one', 'Zed']);
  expect(['a', 'z', 'Finis'].map((title) => /<title>(.*?)</.exec(page(title))[1])).toEqual([
    'Ay · The Book',
    'The last letter · The Book',
    'Finis · The Book',
  ]);
  expect(stepIn(files['index.html'], 'next')).toBe('/z/');
});

test("mkdocs.yml beside the folder gives the tree, whatever Python's tags it holds, and an edit to it shows", async () => {
  const config = (last: string) => `site_name: Docs\nextra: !ENV [A, b]\nnav:
  - Home: index.md\n  - Guide: guide/\n  - More:\n    - gone.md\n    - ${last}\ntheme: !!python/name:a.b\n`;
  const site = await buildNotes(
    {
      'mkdocs.yml': config('about.md'),
      'docs/index.md': '',
      'docs/about.md': '# About us',
      'docs/guide/index.md': '[Two](two.md), then [One](one.md)',
      'docs/guide/one.md': '',
      'docs/guide/two.md': '',
    },
    'docs',
  );
  expect(treeIn(site.page('one'))).toBe('Home, Guide[two, *one], More[About us]');
  writeFiles(site.cwd, { 'mkdocs.yml': config('Source: https://example.org/') });
  expect(treeIn((await buildFolder(site.cwd, { source: 'docs' })).page('one'))).toContain('More[Source]');
  writeFiles(site.cwd, { 'mkdocs.yml': config('"unclosed') });
  expect((await buildFolder(site.cwd, { source: 'docs' })).report.diagnostics).toMatchObject([
    { code: 'bad-navigation' },
  ]);
});

test("the config's nav nests, and themes and plugins can read the tree", async () => {
  const nav = [
    { title: 'a', label: '<A>', children: [{ label: 'Deep', children: ['b', { label: 'By address', url: 'c/' }] }] },
    { label: 'Away', url: 'https://example.org/' },
  ];
  const { page, files } = await buildSite({
    'site.config.ts': `export default { url: '/base/', nav: ${JSON.stringify(nav)}, plugins: [{ name: 'p',
      files: ({ site }) => [{ path: 'nav.json', content: () => JSON.stringify(site.navigation()) }] }] }`,
    ...Object.fromEntries(['a', 'b', 'c'].map((name) => [`content/${name}.md`, ''])),
  });
  expect(treeIn(page('c'))).toBe('&lt;A&gt;[Deep[b, *By address]], Away');
  expect([stepIn(page('c'), 'prev'), stepIn(page('c'), 'next')]).toEqual(['/base/b/', undefined]);
  expect(JSON.parse(files['nav.json'])[0].children[0].children[0]).toMatchObject({ title: 'b', url: '/base/b/' });
});

test('a MainMenu keeps its layout, marks the current page and gives the reading order', async () => {
  const { page } = await buildSite({
    'content/menu.tid': tid({ title: 'MainMenu' }, "''Start'' [[Fern]]\n* [[Moss]]\n** [[Ivy]]"),
    ...Object.fromEntries(['Fern', 'Moss', 'Ivy'].map((title) => [`content/${title}.tid`, tid({ title })])),
  });
  expect(page('Ivy')).toMatch(/data-site-nav.*<strong>Start<\/strong>.*<a href="\/ivy\/" aria-current="page"/s);
  expect([breadcrumbsIn(page('Ivy')), stepIn(page('Moss'), 'prev')]).toEqual([['Moss'], '/fern/']);
});

test('a page does not grow with its folder, and a new note remakes only its neighbours and the lists', async () => {
  const siteOf = async (count: number) => {
    const names = Array.from({ length: count }, (_, n) => [`all/note ${1000 + 2 * n}.md`, 'Text.']);
    const cwd = scratchFolder({ 'index.md': '', ...Object.fromEntries(names) });
    const engine = new Engine(await loadProject({ cwd, source: '.', search: false, cache: false }));
    await engine.build();
    return { cwd, engine, page: readFolder(join(cwd, 'dist'))['note-1100/index.html'] };
  };
  const [small, large] = [await siteOf(130), await siteOf(600)];
  expect(large.page).toBe(small.page);
  expect(treeIn(large.page)).toMatch(/All\[note 1084, .*\*note 1100, .*note 1116, See all\]/);

  writeFiles(large.cwd, { 'all/note 1501.md': 'New.' });
  const { made } = await large.engine.build({ changed: new Set([join(large.cwd, 'all/note 1501.md')]) });
  expect(made.filter(({ name }) => name.startsWith('note-'))).toHaveLength(17);
});
