import { afterEach, describe, expect, test, vi } from 'vitest';
import { loadProject } from '../../src/config/load-project.ts';
import { ContentLoader } from '../../src/engine/content.ts';
import { scratchFolder, writeFiles } from '../support/scratch.ts';
import { buildFolder, buildSite } from '../support/site.ts';
import { md, selectFiles } from './files.ts';

afterEach(() => void vi.unstubAllEnvs());

test.each([
  ['publishDate: 2999-01-01', true],
  ['PubDate: 2999-01-01T10:00:00+02:00', true],
  ['published: 2999-01-01', true],
  ['expiryDate: 2001-01-01', false],
  ['password: abc', false],
  ['draft: true\nPassword: 0', false],
  ['build:\n  render: never', false],
  ['_build:\n  render: false', false],
  ['headless: true', false],
  ['public: false', false],
])('%j hides a note, and --drafts shows it: %s', async (header, isShown) => {
  const files = { 'a.md': md(header), 'b.md': '' };
  expect((await selectFiles(files)).titles).toEqual(['b']);
  expect((await selectFiles(files, { drafts: true })).titles).toEqual(isShown ? ['a', 'b'] : ['b']);
});

test.each([
  'publishDate: 2001-01-01',
  'expiryDate: 2999-01-01',
  'expiryDate: 0001-01-01T00:00:00Z',
  'date: 2999-01-01',
  'password: ""',
  'build:\n  render: always',
])('%j hides nothing', async (header) => {
  expect(await selectFiles({ 'a.md': md(header) })).toMatchObject({ titles: ['a'], diagnostics: [] });
});

test('in a wiki a password hides, and everyday words do not', async () => {
  const files = { 'a.tid': 'password: x\n\n', 'b.tid': 'public: no\nexpirydate: 20010101\n\n' };
  expect((await selectFiles(files)).titles).toEqual(['b']);
});

test("Jekyll's posts wait for their day", async () => {
  const { titles } = await selectFiles({ '_posts/2999-01-01-a.md': '', '_posts/2001-01-01-b.md': '' });
  expect(titles).toEqual(['2001-01-01-b']);
});

describe('sections', () => {
  test('a draft one hides all below it, from every output', async () => {
    const { files, report } = await buildSite({
      'content/plans/_index.md': md('title: SECRET\ndraft: true'),
      'content/plans/deep/move.md': md('draft: false', 'SECRET'),
      'content/plans/deep/map.txt': 'SECRET',
      'content/plansb/open.md': '![[move]] [map](../plans/deep/map.txt)',
    });
    expect(report.pages.map(({ title }) => title)).toEqual(['open']);
    expect(JSON.stringify(files)).not.toContain('SECRET');
    expect(report.diagnostics).toContainEqual(expect.objectContaining({ code: 'hidden-notes', severity: 'notice' }));
  });

  test("a cascade gives way to a note's own field and to a nearer one", async () => {
    const { titles } = await selectFiles({
      'later/_index.md': md('cascade:\n  draft: true'),
      'later/idea.md': '',
      'later/ready.md': md('draft: false'),
      'later/done/_index.md': md('cascade:\n  draft: false'),
      'later/done/old.md': '',
    });
    expect(titles).toEqual(['done', 'old', 'ready']);
  });

  test.each([
    ['target: { path: "/blog/ideas/**" }', ['blog', 'ideas', 'post']],
    ['_target: { path: "{/blog/ideas,/blog/ideas/**}" }', ['blog', 'post']],
    ['target: { kind: page }', ['blog', 'ideas']],
    ['target: { environment: development }', ['blog', 'idea', 'ideas', 'post']],
  ])('a cascade with %s', async (target, titles) => {
    const files = {
      'blog/_index.md': md(`cascade:\n  - color: red\n  - build: { render: never }\n    ${target}`),
      'blog/post.md': '',
      'blog/ideas/_index.md': '',
      'blog/ideas/idea.md': '',
    };
    expect((await selectFiles(files)).titles).toEqual(titles);
  });

  test('a cascade reaches the other bags of content/', async () => {
    const files = { 'content/_index.md': md('cascade:\n  password: x'), 'content/blog/post.md': '' };
    expect((await selectFiles(files, { source: undefined })).titles).toEqual([]);
  });

  test("one that is not rendered keeps its pages, and a translation's draft keeps the others", async () => {
    const { titles } = await selectFiles({
      'a/_index.md': md('build:\n  render: never'),
      'a/_index.de.md': md('draft: true'),
      'a/one.md': '',
      'a/one.de.md': '',
    });
    expect(titles).toEqual(['one']);
  });

  test("a hidden index.md takes its bundle along only where that is Hugo's meaning", async () => {
    const bundle = { 'post/index.md': md('draft: true'), 'post/part.md': '', 'post/a.txt': '' };
    expect((await selectFiles(bundle)).titles).toEqual(['part', 'post/a.txt']);
    expect((await selectFiles({ ...bundle, '_index.md': '' })).titles).toEqual(['_index']);
    expect((await selectFiles({ ...bundle, 'post/index.md': md('headless: true') })).titles).toEqual(['post/a.txt']);
  });
});

test('a rebuild follows the clock and the section, though the note is unchanged', async () => {
  const cwd = scratchFolder({ 's/a.md': md('publishDate: 2030-01-01\nexpiryDate: 2040-01-01') });
  const loader = new ContentLoader(await loadProject({ cwd, source: '.' }));
  const at = async (year: number, ...changed: string[]) => {
    vi.stubEnv('SOURCE_DATE_EPOCH', String(Date.UTC(year, 5) / 1000));
    const [selection] = (await loader.load(year === 2029 ? undefined : new Set(changed))).selections;
    return [selection?.tiddlers.length, selection?.awaitsDate];
  };
  expect([await at(2029), await at(2030), await at(2040)]).toEqual([
    [0, true],
    [1, true],
    [0, false],
  ]);
  writeFiles(cwd, { 's/_index.md': md('draft: true') });
  expect(await at(2030, `${cwd}/s/_index.md`)).toEqual([0, true]);
});

test('a second build with no file changed publishes a note whose date has come', async () => {
  const cwd = scratchFolder({ 'content/a.md': '---\npublishDate: 2030-01-01\n---\n', 'content/b.md': '' });
  const titlesIn = async (year: number) => {
    vi.useFakeTimers({ toFake: ['Date'], now: Date.UTC(year, 5) });
    return (await buildFolder(cwd).finally(() => vi.useRealTimers())).report.pages.map(({ title }) => title);
  };
  vi.unstubAllEnvs();
  await titlesIn(2029);
  expect([await titlesIn(2029), await titlesIn(2031)]).toEqual([['b'], ['a', 'b']]);
});

describe("the cascade of Hugo's config", () => {
  const notes = {
    'content/blog/ideas/a.md': '',
    'content/blog/ideas/b.md': md('draft: false'),
    'content/blog/c.md': '',
  };
  const TOML = "[[cascade]]\ndraft = true\n[cascade.target]\npath = '/blog/ideas/**'";
  const titlesOf = ({ report }) => report.pages.map(({ title }) => title).sort();

  test.each([
    ['hugo.toml', TOML, undefined],
    ['hugo.toml', TOML, '.'],
    ['config.yaml', 'cascade:\n- build: {render: never}\n  _target: {path: /blog/ideas/a}', 'content'],
    ['config/_default/cascade.json', '[{"draft": true, "target": {"path": "/blog/ideas/**"}}]', 'content/blog'],
  ])('in %s hides notes', async (file, text, source) => {
    expect(titlesOf(await buildSite({ ...notes, [file]: text }, { source }))).toEqual(['b', 'c']);
  });

  test('is followed by a second build, and warns when it cannot be read', async () => {
    const { cwd } = await buildSite(notes);
    writeFiles(cwd, { 'hugo.toml': TOML });
    expect(titlesOf(await buildFolder(cwd))).toEqual(['b', 'c']);
    writeFiles(cwd, { 'hugo.toml': '[[cascade]\n' });
    const again = await buildFolder(cwd);
    expect(titlesOf(again)).toEqual(['a', 'b', 'c']);
    expect(again.report.diagnostics).toMatchObject([{ code: 'bad-app-settings', file: 'hugo.toml' }]);
  });

  test('holds for no notes outside its content folder', async () => {
    const files = { 'hugo.toml': '[cascade]\ndraft = true', 'content/a.md': '', 'notes/b.md': '' };
    expect(titlesOf(await buildSite(files, { source: '.' }))).toEqual(['b']);
  });
});
