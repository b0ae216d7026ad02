import { renameSync, rmSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { loadProject } from '../../src/config/load-project.ts';
import { UpToDateCheck } from '../../src/engine/up-to-date.ts';
import { runCli } from '../support/cli.ts';
import { type Files, readFolder, scratchFolder, tid, writeFiles } from '../support/scratch.ts';
import { buildFolder } from '../support/site.ts';

const MOSS = 'content/notes/moss.tid';
const SITE = {
  'content/notes/fern.tid': tid({ title: 'Fern' }, '<<line>> <<nosuch>>'),
  [MOSS]: tid({ title: 'Moss' }, 'Cushions.'),
  'plugins/line.ts': `export default { name: 'line', macros: { line: ({ wiki }) => wiki.readFile('data/line.txt') } }`,
  'data/line.txt': 'first',
  'public/node_modules/library.js': 'one',
};

/** A build trusts no file time that is as new as itself. */
const settle = () => sleep(50);
const isSkipped = async (cwd: string, options = {}) =>
  new UpToDateCheck(await loadProject({ cwd, search: false, ...options })).stillHolds() !== undefined;

async function built(files: Files = SITE, options = {}) {
  const cwd = scratchFolder(files);
  await settle();
  return buildFolder(cwd, options);
}

test('a build with nothing to do is skipped, and reports the same pages and warnings', async () => {
  const { cwd, report } = await built();
  expect(report.diagnostics).not.toEqual([]);
  expect(await isSkipped(cwd)).toBe(true);
  expect((await buildFolder(cwd)).report).toEqual({ ...report, rendered: [], written: [] });
  expect((await buildFolder(cwd, { strict: true })).report.ok).toBe(false);
});

const write = (files: Files) => (cwd: string) => writeFiles(cwd, files);
const remove = (path: string) => (cwd: string) => rmSync(join(cwd, path), { recursive: true });

test.each<[string, (cwd: string) => void]>([
  [
    'an edit that keeps the size and the time',
    (cwd) => {
      const { atime, mtime } = statSync(join(cwd, MOSS));
      writeFiles(cwd, { [MOSS]: tid({ title: 'Moss' }, 'Carpets..') });
      utimesSync(join(cwd, MOSS), atime, mtime);
    },
  ],
  ['a new note', write({ 'content/notes/trees/oak.md': 'Acorns.' })],
  ['a new bag', write({ 'content/zoo/moss.tid': tid({ title: 'Moss' }, 'Overridden.') })],
  ['a removed note', remove(MOSS)],
  ['a renamed bag', (cwd) => renameSync(join(cwd, 'content/notes'), join(cwd, 'content/wood'))],
  ['a new config', write({ 'site.config.ts': `export default { title: 'Bog' }` })],
  ['an edit to a file that a macro read', write({ 'data/line.txt': 'second' })],
  ['an edit to a public file', write({ 'public/node_modules/library.js': 'two' })],
  ['an edit to the output', write({ 'dist/moss/index.html': 'mine' })],
  ['a stray file in the output', write({ 'dist/stray.txt': 'stray' })],
  ["a killed build's remains", write({ 'dist/.tidpress-staging/half.html': '<ht' })],
  ['the removal of the output', remove('dist')],
])('%s is seen', async (_name, change) => {
  const { cwd } = await built();
  expect(await isSkipped(cwd)).toBe(true);
  change(cwd);
  await settle();
  expect(await isSkipped(cwd)).toBe(false);
  expect((await buildFolder(cwd)).files).toEqual((await buildFolder(cwd, { cache: false, out: 'clean' })).files);
});

test('a file that only another thread has read is followed too', async () => {
  const notes = Array.from({ length: 4 }, (_, n) => [`content/notes/${n}.tid`, tid({ title: `${n}` }, 'Plain.')]);
  const cwd = scratchFolder({ ...SITE, ...Object.fromEntries(notes) });
  const build = () => runCli(['build', '--no-search'], { cwd, env: { TIDPRESS_THREADS: '2' } });
  await settle();
  await build();
  writeFiles(cwd, { 'data/line.txt': 'second' });
  await build();
  expect(readFolder(join(cwd, 'dist'))['fern/index.html']).toContain('second');
});

test('an edit behind a link to a folder is seen', async () => {
  const cwd = scratchFolder({ ...SITE, 'content/shelf/trees/oak.md': 'Acorns.' });
  symlinkSync(join(cwd, 'content/shelf/trees'), join(cwd, 'content/notes/trees'));
  await settle();
  await buildFolder(cwd);
  writeFiles(cwd, { 'content/shelf/trees/oak.md': 'Galls.' });
  expect((await buildFolder(cwd)).body('oak')).toContain('Galls.');
});

test.each([
  ['a macro that reads the clock', { [MOSS]: tid({ title: 'Moss' }, '<<today>>') }],
  ['a predicate', { 'site.config.ts': `export default { publish: (tiddler) => !(tiddler.fields.due > Date.now()) }` }],
  [
    'a filter by days',
    { 'site.config.ts': `export default { recipes: { site: { bags: [['notes', '[!days[1]]']] } } }` },
  ],
  ['a hook', { 'plugins/hook.ts': `export default { name: 'hook', hooks: { afterBuild() {} } }` }],
])('a site with %s is never skipped', async (_name, files) => {
  const { cwd, report } = await built({ ...SITE, ...files });
  expect(report.ok).toBe(true);
  expect(await isSkipped(cwd)).toBe(false);
});

test.each([{ url: 'https://example.org/' }, { drafts: true }, { search: true }, { out: 'other' }, { cache: false }])(
  'a build with %o is not taken for the last',
  async (options) => {
    expect(await isSkipped((await built()).cwd, options)).toBe(false);
  },
);
