import { chmodSync, existsSync, readdirSync, utimesSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { lock } from '../../src/engine/output/lock.ts';
import { build } from '../../src/index.ts';
import { runCli } from '../support/cli.ts';
import { runCommand } from '../support/command.ts';
import { readFolder, scratchFolder, tid, writeFiles } from '../support/scratch.ts';
import { buildFolder, buildSite } from '../support/site.ts';

const notes = (word: string, titles = ['Ash', 'Fern', 'Yew']) =>
  Object.fromEntries(titles.map((title) => [`content/notes/${title}.tid`, tid({ title }, word)]));

test.each([
  ['a route', 'plugins/bad.ts', `name: 'bad', routes: { '/a.json': () => fail() }`],
  ['an afterRender hook', 'plugins/bad.ts', `name: 'bad', hooks: { afterRender: () => fail() }`],
  ['an afterBuild hook', 'plugins/bad.ts', `name: 'bad', hooks: { afterBuild: () => fail() }`],
  ['a theme', 'site.config.ts', 'theme: { slots: { footer: () => fail() } }'],
])('an error in %s is reported once, at its file and line', async (_name, file, keys) => {
  const code = `type Never = never;\n\nfunction fail(): Never {\n  throw new Error('no data');\n}\nexport default { ${keys} };`;
  const { report } = await buildSite({ ...notes('text'), [file]: code });
  expect(report.diagnostics).toMatchObject([{ file, line: 4, message: expect.stringContaining('no data') }]);
});

test.skipIf(process.platform === 'win32')(
  "a build fails, and does not hang, when Pagefind's process dies",
  async () => {
    const { cwd, files } = await buildSite(notes('first'));
    const binary = join(scratchFolder({ pagefind: '#!/bin/sh\nhead -c 1 >/dev/null\n' }), 'pagefind');
    chmodSync(binary, 0o755);
    // Enough for the index to get a thread of its own.
    writeFiles(
      cwd,
      notes(
        'second',
        Array.from({ length: 300 }, (_, n) => `Note ${n}`),
      ),
    );
    const { status, stdout } = await runCli(['build', '--json'], {
      cwd,
      env: { PAGEFIND_EXTENDED_BINARY_PATH: binary },
    });
    expect(status).toBe(1);
    expect(JSON.parse(stdout).diagnostics).toMatchObject([{ message: expect.stringContaining('Pagefind') }]);
    expect(readFolder(join(cwd, 'dist'))).toEqual(files);
  },
);

// Nothing is unwritable for root.
test.skipIf(!process.getuid?.())(
  'a folder of the site that cannot be written stops the build before any change',
  async () => {
    const { cwd, files } = await buildSite(notes('first'));
    writeFiles(cwd, notes('second'));
    chmodSync(join(cwd, 'dist/fern'), 0o555);
    const { report } = await buildFolder(cwd);
    chmodSync(join(cwd, 'dist/fern'), 0o755);
    expect(report.diagnostics).toMatchObject([{ message: expect.stringMatching(/EACCES.*fern/) }]);
    expect(readFolder(join(cwd, 'dist'))).toEqual(files);
  },
);

test("a dead build's lock is left to the build that is already taking it over", async () => {
  const folder = scratchFolder({
    '.tidpress-lock': `${process.pid} ${hostname()}`,
    '.tidpress-takeover': `${process.ppid} ${hostname()}`,
  });
  const locking = lock(folder, () => {});
  onTestFinished(() => locking.then((unlock) => unlock()));
  expect(await Promise.race([locking, sleep(200, 'waiting')])).toBe('waiting');
  utimesSync(join(folder, '.tidpress-takeover'), 0, 0);
  await locking;
  expect(readdirSync(folder)).toEqual(['.tidpress-lock']);
});

test("a lock that is not renewed is dead, though its process id is another's by now", async () => {
  const cwd = scratchFolder({ ...notes('text'), 'dist/.tidpress-lock': `${process.ppid} ${hostname()}` });
  const minutesAgo = new Date(Date.now() - 3 * 60_000);
  utimesSync(join(cwd, 'dist/.tidpress-lock'), minutesAgo, minutesAgo);
  expect((await buildFolder(cwd)).report.ok).toBe(true);
  expect(existsSync(join(cwd, 'dist/.tidpress-lock'))).toBe(false);
});

test.each([
  ['site.config.ts', `export default { strings: { serch: 'Suchen' } }`, 'no such word'],
  ['site.config.ts', `export default { theme: { css: 'a {' } }`, 'could not be bundled'],
  ['site.config.ts', 'export default { theme: { slots: { footer: (view) => view.tiddler.title } } }', 'theme failed'],
  ['plugins/bad.ts', `export default { name: 'bad', routes: { '/a.json': () => JSON.parse('') } }`, 'JSON'],
  ['public/fern/index.html', 'Mine', 'takes the place'],
])('check finds what a build would in %s: %s', async (file, text, words) => {
  const cwd = scratchFolder({ ...notes('text'), [file]: text });
  const before = readdirSync(cwd);
  const { status, stdout } = await runCommand(['check', '--json'], { cwd });
  expect(JSON.parse(stdout).diagnostics).toMatchObject([{ message: expect.stringContaining(words) }]);
  expect([status, readdirSync(cwd)]).toEqual([1, before]);
});

test('build() reports options that it cannot use', async () => {
  const cwd = scratchFolder(notes('text'));
  const reportFor = (options: unknown) => build(options as never);
  expect(await reportFor({ cwd, search: false, outDir: 'site' })).toMatchObject({
    ok: true,
    diagnostics: [{ severity: 'warning', hint: 'Did you mean "out"?' }],
  });
  expect((await reportFor({ cwd, strict: true, publsh: 'select=tag:a' })).ok).toBe(false);
  for (const options of [cwd, { cwd, config: { title: 'Garden' } }, { cwd, drafts: 'false' }]) {
    expect(await reportFor(options)).toMatchObject({ ok: false, diagnostics: [{ severity: 'error' }] });
  }
});
