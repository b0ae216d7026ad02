import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { runCli, startCli } from '../support/cli.ts';
import { runCommand } from '../support/command.ts';
import { readFolder, scratchFolder, tid, writeFiles } from '../support/scratch.ts';
import { buildFolder } from '../support/site.ts';

const SITE = { 'content/notes/fern.tid': tid({ title: 'Fern' }, 'Fronds.') };
const manyNotes = (word: string) =>
  Object.fromEntries(
    Array.from({ length: 150 }, (_, n) => [
      `content/n${n}.tid`,
      tid({ title: `Note ${n}` }, `${word} [[Note ${n + 1}]]`),
    ]),
  );

describe('an output folder is refused', () => {
  const link = (target: string, path: string) => (cwd: string) => symlinkSync(join(cwd, target), join(cwd, path));
  const cases: [string, string, RegExp, ((cwd: string) => unknown)?][] = [
    [
      "when it holds other people's files",
      'dist',
      /thesis\.txt/,
      (cwd) => writeFiles(cwd, { 'dist/thesis.txt': 'years of work' }),
    ],
    ['when it is a file', 'dist', /is a file/, (cwd) => writeFiles(cwd, { dist: 'text' })],
    ['when it is a source', 'content/notes', /built from/],
    ['when it holds a source', 'content', /built from/],
    ["when it is the site's folder", '.', /built from/],
    [
      'when it holds a source, whatever marker it has',
      'content',
      /built from/,
      (cwd) => writeFiles(cwd, { 'content/.tidpress-site': '{}' }),
    ],
    ['when it lies in the public folder', 'public/site', /built from/],
    ['when it is a link to a source', 'dist', /built from/, link('content/notes', 'dist')],
    ['when it leads into a source through a link', 'alias/out', /built from/, link('content/notes', 'alias')],
    [
      'when it holds a link to a source',
      'dist',
      /the link "fern"/,
      (cwd) => {
        writeFiles(cwd, { 'dist/.tidpress-site': '{}' });
        link('content/notes', 'dist/fern')(cwd);
      },
    ],
  ];

  test.each(cases)('%s', async (_name, out, message, prepare) => {
    const cwd = scratchFolder(SITE);
    prepare?.(cwd);
    const before = readFolder(cwd);
    const { report } = await buildFolder(cwd, { out, cache: false });
    expect(report.ok).toBe(false);
    expect(report.diagnostics).toMatchObject([{ severity: 'error', message: expect.stringMatching(message) }]);
    expect(readFolder(cwd)).toEqual(before);
  });
});

test('stale files go, .git and CNAME stay, and a link is not followed', async () => {
  const { cwd, files: clean } = await buildFolder(scratchFolder(SITE));
  const elsewhere = scratchFolder({ 'precious.txt': 'mine' });
  const kept = { '.git/HEAD': 'ref', CNAME: 'example.org' };
  writeFiles(join(cwd, 'dist'), { ...kept, 'old/page/index.html': 'old' });
  mkdirSync(join(cwd, 'dist/empty/inner'), { recursive: true });
  symlinkSync(elsewhere, join(cwd, 'dist/moss'));
  writeFiles(cwd, { 'content/notes/moss.tid': tid({ title: 'Moss' }) });

  const { files } = await buildFolder(cwd);
  expect(files).toMatchObject(kept);
  expect(Object.keys(files).sort()).toEqual([...Object.keys({ ...clean, ...kept }), 'moss/index.html'].sort());
  expect(existsSync(join(cwd, 'dist/empty'))).toBe(false);
  expect(readFolder(elsewhere)).toEqual({ 'precious.txt': 'mine' });
});

test('a folder can be built into a dist inside it, twice', async () => {
  const cwd = scratchFolder({ 'fern.md': 'Fronds.' });
  await buildFolder(cwd, { source: '.' });
  expect((await buildFolder(cwd, { source: '.' })).report).toMatchObject({
    ok: true,
    written: [],
    pages: [{ title: 'fern' }],
  });
});

test('the public folder is copied as it is, but not what a link in it reaches outside', async () => {
  const cwd = scratchFolder({
    ...SITE,
    'public/robots.txt': 'mine',
    'public/.well-known/key': 'key',
    'secret.txt': 'secret',
  });
  symlinkSync(join(cwd, 'secret.txt'), join(cwd, 'public/leak.txt'));
  const { files, report } = await buildFolder(cwd);
  expect(files).toMatchObject({ 'robots.txt': 'mine', '.well-known/key': 'key' });
  expect(files['leak.txt']).toBeUndefined();
  expect(report.diagnostics).toMatchObject([{ severity: 'warning', file: 'public/leak.txt' }]);
});

describe('a failed build leaves the previous site as it was', () => {
  const plugin = (body: string) => ({ 'plugins/bad.ts': `export default { name: 'bad', ${body} }` });
  test.each([
    ['a bad config', { 'site.config.ts': 'export default { titel: 1 }' }, /titel/],
    ['a missing source', { 'site.config.ts': `export default { bags: { notes: 'nowhere' } }` }, /nowhere/],
    ['a warning under --strict', { 'content/notes/oak.tid': tid({ title: 'Oak' }, '<<nosuch>>') }, /nosuch/],
    ['a route that throws', plugin(`routes: { '/a.json': () => { throw new Error('no data') } }`), /"bad".*no data/],
    ['a route that leaves the folder', plugin(`routes: { '/../../../../escaped.txt': () => 'x' }`), /escaped\.txt/],
    ['a hook that throws', plugin(`hooks: { afterRender() { throw new Error('no page') } }`), /"bad".*no page/],
  ])('%s', async (_name, files, message) => {
    const { cwd, files: before } = await buildFolder(scratchFolder(SITE));
    writeFiles(cwd, { ...files, 'content/notes/fern.tid': tid({ title: 'Fern' }, 'Changed.') });
    const { report } = await buildFolder(cwd, { strict: true });
    expect(report).toMatchObject({ ok: false, written: [] });
    expect(JSON.stringify(report.diagnostics).replaceAll('\\"', '"')).toMatch(message);
    expect(readFolder(join(cwd, 'dist'))).toEqual(before);
    expect(existsSync(join(cwd, 'escaped.txt'))).toBe(false);
  });
});

describe('builds that are disturbed', () => {
  const BUILD = ['build', '--no-search'];

  test.each([
    ['writing', (dist: string) => existsSync(join(dist, '.tidpress-staging/note-1'))],
    ['moving files into place', (dist: string) => readFolder(join(dist, 'note-0'))['index.html'].includes('second')],
  ])('one killed while %s leaves only whole files, and the next gives the right site', async (_moment, isTime) => {
    const { cwd, files: first } = await buildFolder(scratchFolder(manyNotes('first')));
    const { files: second } = await buildFolder(scratchFolder(manyNotes('second')));
    writeFiles(cwd, manyNotes('second'));
    const dist = join(cwd, 'dist');

    const { child, ended } = startCli(BUILD, { cwd });
    while (child.exitCode === null && !isTime(dist)) await new Promise(setImmediate);
    child.kill('SIGKILL');
    await ended;
    for (const [file, content] of Object.entries(readFolder(dist))) {
      if (!file.startsWith('.tidpress-')) expect([first[file], second[file]], file).toContain(content);
    }
    expect((await runCommand(BUILD, { cwd })).status).toBe(0);
    expect(readFolder(dist)).toEqual(second);
    expect(readFolder(join(cwd, 'content'))['n1.tid']).toBe(manyNotes('second')['content/n1.tid']);
  });

  test('two at once leave one whole site', async () => {
    const folders = [scratchFolder(manyNotes('first')), scratchFolder({ ...manyNotes('second'), ...SITE })];
    const sites = await Promise.all(folders.map(async (cwd) => (await buildFolder(cwd)).files));
    const out = join(scratchFolder(), 'shared');
    const runs = await Promise.all(folders.map((cwd) => runCli([...BUILD, '--out', out], { cwd })));
    expect(runs.map(({ status }) => status)).toEqual([0, 0]);
    expect(sites).toContainEqual(readFolder(out));
  });

  test('a build waits for a live lock, and takes over once its owner is dead', async () => {
    const { cwd } = await buildFolder(scratchFolder(SITE));
    const owner = startCli(['build', '--watch', '--no-search'], { cwd: scratchFolder(SITE) });
    writeFiles(cwd, {
      'dist/.tidpress-lock': `${owner.child.pid} ${hostname()}`,
      'content/notes/oak.tid': tid({ title: 'Oak' }),
    });
    const waiting = buildFolder(cwd);
    await vi.waitUntil(() => owner.output.stdout.includes('Built'), { timeout: 60_000 });
    expect(readdirSync(join(cwd, 'dist'))).not.toContain('oak');
    owner.child.kill('SIGKILL');
    expect((await waiting).report.written).toContain('oak/index.html');
    expect(readdirSync(join(cwd, 'dist'))).not.toContain('.tidpress-lock');
  });

  // A limit on the size of files makes a write fail halfway, as a full disk does.
  test.skipIf(process.platform === 'win32')('a write that fails halfway changes nothing, and says why', async () => {
    const { cwd, files: before } = await buildFolder(scratchFolder(manyNotes('first')));
    writeFiles(cwd, { ...manyNotes('second'), 'content/n5.tid': tid({ title: 'Note 5' }, 'long '.repeat(200_000)) });
    const { status, stderr } = await runCli(BUILD, { cwd, fileSizeLimit: 512 });
    expect([status, stderr]).toEqual([1, expect.stringContaining('The site could not be written: EFBIG')]);
    expect(stderr).not.toMatch(/\n\s+at /);
    expect(readFolder(join(cwd, 'dist'))).toEqual(before);
    expect((await buildFolder(cwd)).body('Note 6')).toContain('second');
  });
});
