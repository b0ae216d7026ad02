import { existsSync, readdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatFields, formatTags, parseTid } from '../../src/sources/formats/tid.ts';
import { makeTiddler } from '../../src/sources/raw-tiddler.ts';
import { unpack } from '../../src/sources/unpack/unpack.ts';
import { runCommand } from '../support/command.ts';
import { runsOf } from '../support/long.ts';
import { readFolder, scratchFolder } from '../support/scratch.ts';
import { STORE } from './store-fixture.ts';
import { essenceOf, PNG, projectAt, readAt } from './support.ts';

const RUNS = runsOf(20, 200);

async function snapshot(root: string, source: string) {
  const { bags, recipes } = await readAt(root, { bags: { main: source } });
  const byTitle = (tiddlers) => new Map(tiddlers.map((tiddler) => [tiddler.title, essenceOf(tiddler)]));
  return {
    recipes: recipes.map(({ file: _file, ...recipe }) => recipe),
    bags: bags.map((bag) => ({ ...bag, tiddlers: byTitle(bag.tiddlers) })),
  };
}

/** Imports a source, checks that it reads back the same, and gives the files written. */
async function roundTrip(root: string, source: string) {
  const outer = scratchFolder();
  const { diagnostics } = await unpack(projectAt(root, { bags: { main: source } }), join(outer, 'out'));
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  expect(await snapshot(outer, 'out')).toEqual(await snapshot(root, source));
  expect((await readAt(outer, { bags: { main: 'out' } })).problems).toEqual([]);
  expect(readdirSync(outer)).toEqual(['out']);
  return readFolder(join(outer, 'out'));
}

test('each tiddler gets the most readable file that can hold it', async () => {
  const tiddlers = [
    { title: '$:/a/b', tags: 'x [[y z]]', text: '[img[pics/a.svg]]' },
    { title: 'Note', type: 'text/markdown', tags: '[[y z]]', agent: '007', text: '# Hi' },
    { title: 'note', lines: 'one\ntwo' },
    { title: 'Leaf', type: 'image/png', text: PNG.toString('base64') },
    { title: '../../NUL' },
  ];
  const files = await roundTrip(
    scratchFolder({ 'w.json': JSON.stringify(tiddlers), 'pics/a.svg': '<svg/>' }),
    'w.json',
  );
  expect(Object.keys(files)).toEqual([
    '$__a_b.tid',
    'Leaf.png',
    'Leaf.png.meta',
    'Note.md',
    '_._.._NUL.tid',
    'note.json',
    'pics/a.svg',
    'pics/a.svg.meta',
  ]);
  expect(files['$__a_b.tid']).toBe('title: $:/a/b\ntags: x [[y z]]\n\n[img[pics/a.svg]]');
  expect(files['Note.md']).toBe('---\ntitle: Note\ntags: [y z]\nagent: 007\n---\n# Hi');
});

test('a folder keeps its layout, so that relative links hold', async () => {
  const root = scratchFolder({ 'a/index.md': '![](p.png)', 'a/p.png': PNG, 'b.css': 'p {}', '.NET.tid': '' });
  expect(Object.keys(await roundTrip(root, '.'))).toEqual(['.NET.tid', 'a/index.md', 'a/p.png', 'b.css']);
});

test('a store keeps its bags, policies and recipes', async () => {
  expect(Object.keys(await roundTrip(scratchFolder(STORE), '.'))).toEqual([
    'bags/my%20notes/Hello World.json',
    'bags/my%20notes/_bag.json',
    'bags/my%20notes/a_é.png',
    'bags/my%20notes/a_é.png.meta',
    'bags/team/Plan.tid',
    'bags/team/_bag.json',
    'recipes/Admin',
    'recipes/site',
  ]);
});

test('a TW5 edition reads back the same', async () => {
  const files = await roundTrip(realpathSync('node_modules/tiddlywiki/editions/de-AT'), '.');
  expect(Object.keys(files).length).toBeGreaterThan(200);
}, 60_000);

const awkward = fc.constantFrom(
  ...[
    'a',
    'A',
    'é',
    'e\u0301',
    ' ',
    '\n',
    '\r',
    '\t',
    ':',
    '#',
    '.',
    '..',
    '/',
    '\\',
    '~',
    '[[',
    ']]',
    '---',
    '"',
    'NUL',
    '_bag',
    '.meta',
    '.png',
    '\0',
    '\ud800',
    '\ufeff',
    '🌱',
    '长'.repeat(50),
    'null',
  ],
);
const anyText = fc.array(awkward, { maxLength: 4 }).map((parts) => parts.join(''));

test('any tiddlers read back the same', async () => {
  const tiddler = fc.record(
    {
      title: anyText.filter((title) => title.trim() !== ''),
      text: fc.oneof(anyText, fc.constant(PNG.toString('base64'))),
      tags: fc.array(anyText, { maxLength: 2 }),
      fields: fc.dictionary(
        fc.oneof(anyText, fc.constantFrom('date', 'author', 'Title', 'draft', 'uri', 'revision')),
        anyText,
        { maxKeys: 2 },
      ),
      type: fc.constantFrom(
        'text/markdown',
        'text/x-markdown',
        'image/png',
        'application/x-odd',
        'application/json',
        'text/html',
        'book',
      ),
      modified: fc.constantFrom('20240304', '20240304153001002'),
      modifier: anyText,
    },
    { requiredKeys: ['title', 'text', 'fields'] },
  );
  const check = async (tiddlers) =>
    void (await roundTrip(scratchFolder({ 'w.json': JSON.stringify(tiddlers) }), 'w.json'));
  await fc.assert(fc.asyncProperty(fc.array(tiddler, { minLength: 1, maxLength: 12 }), check), {
    seed: 10,
    numRuns: RUNS,
  });
}, 600_000);

test('the .tid reader gives back what the writer wrote', () => {
  const line = fc.stringMatching(/^[!-~é日]([ -~é日]*[!-~é日])?$/);
  const tag = line.filter((text) => !text.includes(']]'));
  const fields = fc.dictionary(fc.stringMatching(/^x[\w .-]*\w$/), fc.oneof(line, fc.constant('')), {
    noNullPrototype: true,
  });
  const text = fc.array(fc.oneof(line, fc.constantFrom('', ' ', 'a: b'))).map((lines) => lines.join('\n'));
  const report = ({ message }) => expect.fail(message);
  fc.assert(
    fc.property(fc.record({ title: line, tags: fc.uniqueArray(tag), fields, text }), (tiddler) => {
      const header = formatFields([
        ['title', tiddler.title],
        ['tags', formatTags(tiddler.tags)],
        ...Object.entries(tiddler.fields),
      ]);
      const raw = parseTid(`${header}\n${tiddler.text}`, report);
      const { origin: _origin, ...read } = makeTiddler(raw, raw.fields.get('title'), { file: '' }, report);
      expect(read).toEqual(tiddler);
    }),
    { seed: 10, numRuns: RUNS * 5, examples: [[{ title: 'A', tags: ['a,b'], fields: {}, text: '' }]] },
  );
});

test('the command overwrites nothing, and writes nothing through a link or into its source', async () => {
  const cwd = scratchFolder({
    'notes/a.tid': 'title: A',
    'notes/sub/b.tid': 'title: B',
    'out/a.tid': 'Mine',
    'elsewhere/keep': '',
  });
  symlinkSync('../elsewhere', join(cwd, 'out/sub'));
  const before = readFolder(cwd);
  const refused = await runCommand(['import', 'notes', 'out'], { cwd });
  expect(refused).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/out.a\.tid: error: This exists[\s\S]*out.sub: error/),
  });
  expect(await runCommand(['import', 'notes', 'notes/copy'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('part of the source'),
  });
  expect(await runCommand(['import', 'missing', 'new'], { cwd })).toMatchObject({ status: 1 });
  expect([readFolder(cwd), existsSync(join(cwd, 'new'))]).toEqual([before, false]);

  rmSync(join(cwd, 'out'), { recursive: true });
  expect(await runCommand(['import', 'notes', 'out'], { cwd })).toMatchObject({
    status: 0,
    stdout: 'Imported 2 tiddlers into out, as 2 files.\n',
  });
}, 30_000);
