import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { tid, writeFiles } from '../support/scratch.ts';
import { buildFolder, buildSite } from '../support/site.ts';

const PICTURE = Buffer.from('a picture');
const CONTENT = {
  'content/notes/fern.tid': tid(
    {
      title: 'Tree fern',
      tags: 'plant [[two words]]',
      modified: '20210315120000',
      modifier: 'alice',
      height: '3 m',
      'server.host': 'intranet',
    },
    "It is ''green''. [img[fern.gif]]",
  ),
  'content/notes/fern.gif': PICTURE,
  'content/notes/unused.gif': PICTURE.subarray(1),
  'content/notes/aside.tid': tid({ title: 'Aside', unlisted: 'yes' }, 'Psst'),
  'content/notes/menu.tid': tid({ title: 'MainMenu' }, '[[Tree fern]]'),
};
const config = (more = '') => ({
  'site.config.ts': `export default { api: true, url: 'https://example.org/garden/', ${more} };`,
});
const dataFilesOf = (files: object) => Object.keys(files).filter((file) => /^(bags|recipes)\b/.test(file));

test('is off by default', async () => {
  const { report, files } = await buildSite(CONTENT);
  expect([report.ok, dataFilesOf(files)]).toEqual([true, []]);
});

test("holds the published tiddlers in TiddlyWeb's shapes", async () => {
  const { files } = await buildSite({
    ...CONTENT,
    ...config("bags: { notes: { source: 'content/notes', description: 'Ours' } }"),
  });
  const [fern, picture, ...others] = JSON.parse(files['recipes/site/tiddlers.json']);
  expect(fern).toMatchObject({
    title: 'Tree fern',
    creator: 'alice',
    tags: ['plant', 'two words'],
    type: 'text/x-tiddlywiki',
    bag: 'notes',
    recipe: 'site',
    uri: 'https://example.org/garden/bags/notes/tiddlers/Tree%20fern.json',
    text: "It is ''green''. [img[fern.gif]]",
  });
  expect(fern.fields).toEqual({ height: '3 m' });
  expect([picture.title, picture.text, others]).toEqual(['fern.gif', PICTURE.toString('base64'), []]);
  expect(JSON.parse(files['bags/notes/tiddlers/Tree fern.json'])).toEqual({ ...fern, recipe: null });
  expect(files['bags/notes/tiddlers.txt']).toBe('Tree fern\nfern.gif\n');
  expect(files['bags/notes/tiddlers/Tree fern.txt']).toMatch(
    /^tags: plant \[\[two words]]\ntype: .*\nheight: 3 m\n\nIt is/m,
  );
  expect(JSON.parse(files['bags/notes/tiddlers/Aside.json']).text).toBe('Psst');
  expect(JSON.parse(files['bags/notes.json']).desc).toBe('Ours');
  expect(JSON.parse(files['recipes/site.json']).recipe).toEqual([['notes', '']]);
  expect(dataFilesOf(files).join()).not.toMatch(/MainMenu|unused/);
});

test('any title has a portable file of its own, at its uri', async () => {
  const titles = [
    '../../up',
    'a/b',
    'a\\b',
    'What?',
    '#1',
    '100%',
    'CON',
    '.git',
    'Same',
    'same',
    'é'.repeat(300),
    '日本語',
    'a\tb',
  ];
  const { files } = await buildSite({
    ...config(),
    'content/notes/all.json': JSON.stringify(titles.map((title) => ({ title, text: 'x' }))),
  });
  const listed: { title: string; uri: string }[] = JSON.parse(files['bags/notes/tiddlers.json']);
  const paths = listed.map(({ uri }) => decodeURIComponent(new URL(uri).pathname.replace('/garden/', '')));
  expect(paths.map((path) => JSON.parse(files[path]).title)).toEqual(listed.map(({ title }) => title));
  expect(new Set(paths.map((path) => path.toLowerCase())).size).toBe(titles.length);
  for (const path of paths) expect(path).toMatch(/^bags\/notes\/tiddlers\/(?!CON\.)[\p{L}\d~-]{1,120}\.json$/u);
});

test('plugins add formats, and see no local path', async () => {
  const plugins = [{ name: 'dump', serializers: { dump: { list: (tiddlers: unknown) => JSON.stringify(tiddlers) } } }];
  const { files } = await buildSite({ ...CONTENT, ...config() }, { plugins });
  expect(files['bags/notes/tiddlers.dump']).toContain('Tree fern');
  expect(files['bags/notes/tiddlers.dump']).not.toContain('content/notes');
});

test('a failing serializer is named', async () => {
  const plugins = [{ name: 'dump', serializers: { csv: { list: () => 1 as never } } }];
  const { report } = await buildSite({ ...CONTENT, ...config() }, { plugins });
  expect(report.ok).toBe(false);
  expect(report.diagnostics[0]?.message).toContain('The serializer "csv" of the plugin "dump" failed');
});

test('a second build follows edits, new name clashes and changed attachments', async () => {
  const edits = {
    'content/notes/fern.gif': Buffer.from('another picture'),
    'content/notes/aside.tid': tid({ title: 'Aside' }, 'Aloud'),
    'content/notes/upper.tid': tid({ title: 'TREE FERN' }, '[img[unused.gif]]'),
  };
  const { cwd } = await buildSite({ ...CONTENT, ...config() });
  writeFiles(cwd, edits);
  const clean = await buildSite({ ...CONTENT, ...config(), ...edits });
  expect(clean.files['bags/notes/tiddlers.txt']).toContain('unused.gif');
  expect((await buildFolder(cwd)).files).toEqual(clean.files);
});

test("one site can be another's remote bag", async () => {
  const { files } = await buildSite({ ...CONTENT, ...config() });
  const server = createServer((request, response) => {
    const file = files[decodeURIComponent(new URL(request.url ?? '', 'http://localhost').pathname.slice(1))];
    response.writeHead(file ? 200 : 404, { 'content-type': 'application/json' }).end(file);
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const source = `http://127.0.0.1:${(server.address() as AddressInfo).port}/recipes/site/tiddlers.json`;
  const copy = await buildSite({}, { source });
  expect(copy.report.diagnostics.filter(({ severity }) => severity !== 'notice')).toEqual([]);
  expect(copy.body('Tree fern')).toContain('<strong>green</strong>');
  expect(copy.files[/src="\/([^"]+)"/.exec(copy.body('Tree fern'))?.[1] ?? '']).toBe('a picture');
});
