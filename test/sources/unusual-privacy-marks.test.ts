import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { loadProject } from '../../src/config/load-project.ts';
import { fetchCollection } from '../../src/sources/remote/fetch-collection.ts';
import { whyUnread } from '../../src/sources/unread.ts';
import { publicTextOf } from '../../src/wiki/comments/public-text.ts';
import { md, selectFiles } from '../select/files.ts';
import { writeFiles } from '../support/scratch.ts';

test('a draft section hides the files that hold several tiddlers', async () => {
  const { titles } = await selectFiles({
    'plans/_index.md': md('draft: true'),
    'plans/a.json': '[{"title": "A", "text": "a"}]',
    'plans/deep/b.multids': 'title: B/\n\none: b',
    'c.json': '[{"title": "C", "text": "c"}]',
  });
  expect(titles).toEqual(['C']);
});

test.each([
  ['publishDate: 2099-01-01 10:00:00 +0200 CEST', []],
  ['publishDate: 03/04/2099', []],
  ['publishDate: 03/04/2001', ['a']],
  ['expiryDate: 2001-01-01 10:00:00 +0000 UTC', []],
  ['expiryDate: 03/04/2099', ['a']],
  ['published: off', []],
])('%s publishes %j', async (header, titles) => {
  expect((await selectFiles({ 'a.md': md(header) })).titles).toEqual(titles);
});

test.each([
  ['date: 2099-01-01', '_index.md', ['future-date']],
  ['date: 2099-01-01', 'index.md', []],
  ['date: 2001-01-01', '_index.md', []],
  ['date: 2099-01-01\nprivate: false', '_index.md', []],
  ['date: 2099-01-01\npublishDate: 2001-01-01', '_index.md', []],
])('%j beside %s warns of %j', async (header, index, codes) => {
  const site = await selectFiles({ 'posts/a.md': md(header), [index]: '' });
  expect(site.titles).toContain('a');
  expect(site.codes).toEqual(codes);
});

test.each([
  ['/blog**', ['c']],
  ['/blog/**.md', ['c']],
  ['/{blog}/**', ['c']],
  ['{/blog,/blog/**}', ['c']],
  ['/blog/*', ['b', 'c']],
])('a cascade to %s leaves %j', async (path, kept) => {
  const index = md(`title: Home\ncascade: { draft: true, target: { path: "${path}" } }`);
  const { titles } = await selectFiles({ '_index.md': index, 'blog/a.md': '', 'blog/x/b.md': '', 'c.md': '' });
  expect(titles).toEqual(['Home', ...kept]);
});

test.each(['<!-- lint off -->\n---\ndraft: true\n---\nx', ';;;\n"title": "a",\n"draft": true\n;;;\nx'])(
  'a draft flag in %j, which is no front matter, fails the build',
  async (text) => expect((await selectFiles({ 'a.md': text })).codes).toEqual(['bad-front-matter']),
);

test("Logseq's comments may be in lower case", () => {
  const text = '- a\n  #+begin_comment\n  secret\n  #+end_comment\n- b';
  expect(publicTextOf({ text, type: 'text/markdown' })).toBe('- a\n- b');
});

const NOTES = { 'vault/Forms/Daily.md': '', 'vault/a.md': '#private', 'vault/b.md': '', 'outside.md': '#private' };
const SETTINGS = { 'vault/.obsidian/templates.json': '{"folder": "Forms"}' };
const publish = '[!tag[private]]';

test('a vault below the source has its tags and templates, and the notes beside it do not', async () => {
  const { cwd, titles } = await selectFiles({ ...NOTES, ...SETTINGS }, { publish });
  expect(titles).toEqual(['b', 'outside']);
  const { settings } = await loadProject({ cwd, source: '.', cache: false });
  expect(whyUnread(join(cwd, 'vault/Forms/Daily.md'), settings)).toContain('templates folder');
});

test('a rebuild follows a vault that appears below the source, and goes again', async () => {
  const { cwd, titles, reload } = await selectFiles(NOTES, { publish });
  const folder = join(cwd, 'vault/.obsidian');
  expect(titles).toEqual(['Daily', 'a', 'b', 'outside']);
  writeFiles(cwd, SETTINGS);
  expect((await reload([folder])).titles).toEqual(['b', 'outside']);
  rmSync(folder, { recursive: true });
  expect((await reload([folder])).titles).toEqual(titles);
});

test('a Logseq graph below the source hides its :hidden files', async () => {
  const files = { 'g/logseq/config.edn': '{:hidden ["/old"]}', 'g/old/a.md': '', 'g/pages/b.md': '' };
  expect((await selectFiles(files)).titles.filter((title) => title.length === 1)).toEqual(['b']);
});

test.each([
  ['diary', 'x/Diary/a.md'],
  ['work\\diary', 'work/diary/a.md'],
  ['diary\\', 'diary/a.md'],
  ['Private (old)', 'Private (old)/a.md'],
  ['[x] done', '[x] done/a.md'],
  ['\\[x\\] done', '[x] done/a.md'],
  ['c++', 'c++/a.md'],
  ['[!b].md', 'a.md'],
  ['été', 'e\u0301te\u0301/a.md'],
])('ignoring %s leaves out %s', async (glob, file) => {
  expect((await selectFiles({ [file]: '', 'b.md': '' }, { ignore: [glob] })).titles).toEqual(['b']);
});

test('a file can be taken back from a folder whose content is ignored', async () => {
  const { titles } = await selectFiles({ 'm/a.md': '', 'm/b.md': '' }, { ignore: ['m/**', '!m/b.md'] });
  expect(titles).toEqual(['b']);
});

test('a reply is read in the charset that it declares', async () => {
  const body = Buffer.from('[{"title": "A", "text": "\xde\xc1\xca"}]', 'latin1');
  const server = createServer((_request, response) =>
    response.writeHead(200, { 'content-type': 'application/json; charset="KOI8-R"' }).end(body),
  ).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const { tiddlers } = await fetchCollection(`http://127.0.0.1:${server.address().port}/tiddlers.json`);
  expect(tiddlers).toMatchObject([{ text: 'чай' }]);
});
