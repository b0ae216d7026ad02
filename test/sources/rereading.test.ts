import { mkdirSync, realpathSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SourceReader } from '../../src/sources/source-reader.ts';
import { runsOf } from '../support/long.ts';
import { type Files, scratchFolder, tid, writeFiles } from '../support/scratch.ts';
import { STORE } from './store-fixture.ts';
import { describeSources, projectAt } from './support.ts';

async function open(files: Files, source = '.') {
  const root = scratchFolder(files);
  const reader = new SourceReader(projectAt(root, { bags: { main: source } }));
  const read = async (...paths: string[]) =>
    describeSources(await reader.read(new Set(paths.map((path) => join(root, path)))));
  return { root, read, first: describeSources(await reader.read()) };
}

test('only what is said to have changed is read again', async () => {
  const { root, read, first } = await open({
    'a.tid': tid({ title: 'A' }, '1'),
    'sub/b.tid': tid({ title: 'B' }, '1'),
  });
  writeFiles(root, { 'a.tid': tid({ title: 'A' }, '2'), 'sub/b.tid': tid({ title: 'B' }, '2'), 'c.tid': 'title: C' });
  const second = await read('a.tid');
  expect([second.titles, second.byTitle.A.text]).toEqual([['A', 'B'], '2']);
  expect(second.byTitle.B).toBe(first.byTitle.B);
  const third = await read('.');
  expect([third.titles, third.byTitle.B.text]).toEqual([['A', 'B', 'C'], '2']);
  expect(third.byTitle.A).toBe(second.byTitle.A);
});

test('an edit of a single-file wiki leaves its other tiddlers the same objects', async () => {
  const wiki = (text: string) => ({
    'w.html': `<div id="storeArea"><div title="A"><pre>${text}</pre></div>\n<div title="B"><pre>b</pre></div></div>`,
  });
  const { root, read, first } = await open(wiki('old'), 'w.html');
  writeFiles(root, wiki('newer'));
  const { byTitle } = await read('w.html');
  expect(byTitle.A.text).toBe('newer');
  expect(byTitle.B).toBe(first.byTitle.B);
});

test('a folder that is a link is read once what it leads to appears', async () => {
  const { root, read } = await open({ 'tiddlywiki.info': '{}' });
  symlinkSync('notes', join(root, 'tiddlers'));
  expect((await read('tiddlers')).titles).toEqual([]);
  writeFiles(root, { 'notes/a.tid': 'title: A' });
  expect((await read('notes/a.tid')).titles).toEqual(['A']);
});

const CONTENTS = [
  tid({ title: 'A' }, '[img[img/p.png]]'),
  tid({ title: 'B', created: '03/04/2024' }, 'b'),
  'tags: untitled\n\nText',
  '---\ntitle: A\n---\nText',
  '---\na: b: c\n---\n',
  '[{"title": "A", "text": "[img[img/p.png]]"}, {"title": "$:/J"}]',
  '{"tiddlers": [{"file": "../a.tid", "fields": {"title": "Named"}}]}',
  '{"policy": {"read": ["ann"]}}',
  '{}',
];
const NAMES = ['a.tid', 'n.md', 'index.md', 'j.json', 'p.png', 'p.png.meta', 'a.tid~', '_bag.json', '.tidpress-site'];
const inFolders = (folders: string[], names: string[]) =>
  folders.flatMap((folder) => names.map((name) => `${folder}/${name}`));

const LAYOUTS = {
  'a folder': {
    source: 'w',
    files: { 'w/a.tid': 'title: A' },
    folders: ['w', 'w/x', 'w/x/y', 'w/z', 'w/.git', 'other'],
    paths: inFolders(['w', 'w/x', 'w/x/y', 'w/z', 'w/.git', 'other'], NAMES),
  },
  'a wiki folder': {
    source: 'w',
    files: { 'w/tiddlywiki.info': '{}', 'w/tiddlers/a.tid': CONTENTS[0] },
    folders: ['w/tiddlers', 'w/tiddlers/x', 'w/files', 'w/img'],
    paths: [
      'w/tiddlywiki.info',
      'w/a.tid',
      'w/img/p.png',
      'w/files/p.png',
      'w/tiddlers/x/tiddlywiki.files',
      ...inFolders(['w/tiddlers', 'w/tiddlers/x'], NAMES.slice(0, 3)),
    ],
  },
  'an export': {
    source: 'w/j.json',
    files: { 'w/j.json': CONTENTS[5] },
    folders: ['w', 'w/img', 'w/z'],
    paths: ['w/j.json', 'w/img/p.png', 'w/z/p.png'],
  },
  'a store': {
    source: 'store',
    files: STORE,
    folders: ['store/bags/team', 'store/bags/new', 'store/bags/team/tiddlers/Plan', 'store/bags/team/tiddlers/Other'],
    paths: [...Object.keys(STORE), 'store/bags/team/tiddlers/Plan/2', 'store/bags/team/tiddlers/Other/1'],
  },
};

test.each(Object.entries(LAYOUTS))(
  'after any edits of %s, reading again equals reading afresh',
  async (_name, { source, files, folders, paths }) => {
    const [path, folder] = [fc.constantFrom(...paths), fc.constantFrom(...folders)];
    const pair = fc.oneof(fc.tuple(path, path), fc.tuple(folder, folder));
    const edit = fc.oneof(
      { arbitrary: fc.tuple(fc.constant('write'), fc.tuple(path, fc.constantFrom(...CONTENTS))), weight: 6 },
      fc.tuple(fc.constant('remove'), pair),
      fc.tuple(fc.constant('rename'), pair),
      fc.tuple(fc.constant('link'), pair),
    );
    const check = async (batches) => {
      const root = scratchFolder(files);
      const project = projectAt(root, { bags: { main: source } });
      const reader = new SourceReader(project);
      await reader.read();
      for (const batch of batches) {
        const changed = new Set<string>();
        for (const [action, [first, second]] of batch)
          applyEdit(action, join(root, first), action === 'write' ? second : join(root, second), changed);
        expect(await reader.read(changed)).toEqual(await new SourceReader(project).read());
      }
    };
    const batches = fc.array(fc.array(edit, { minLength: 1, maxLength: 3 }), { minLength: 8, maxLength: 20 });
    await fc.assert(fc.asyncProperty(batches, check), {
      seed: 7,
      endOnFailure: true,
      numRuns: runsOf(6, 50),
    });
  },
  600_000,
);

/** Makes an edit where the disk allows it, and notes what a watcher would report: real paths, not those of links. */
function applyEdit(action: string, path: string, other: string, changed: Set<string>) {
  const note = (at: string) => changed.add(join(realpathSync(dirname(at)), basename(at)));
  try {
    if (action === 'remove') {
      note(path);
      rmSync(path, { recursive: true, force: true });
      return;
    }
    mkdirSync(dirname(path), { recursive: true });
    note(path);
    if (action === 'write') {
      writeFileSync(path, other);
      note(realpathSync(path));
    } else if (action === 'link') symlinkSync(other, path);
    else {
      note(other);
      renameSync(other, path);
    }
  } catch (error) {
    if (!error.syscall) throw error;
  }
}
