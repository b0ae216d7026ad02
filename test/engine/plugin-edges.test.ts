import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { readInput } from '../../src/cli/render-input.ts';
import { formatDiagnostics } from '../../src/cli/terminal.ts';
import { loadProject } from '../../src/config/load-project.ts';
import { Engine } from '../../src/engine/engine.ts';
import { problemsIn } from '../../src/engine/theme/bundle-problems.ts';
import type { Plugin } from '../../src/index.ts';
import { readFolder, scratchFolder } from '../support/scratch.ts';
import { buildFolder, buildSite } from '../support/site.ts';

const NOTE = { 'content/Cards.md': 'A note.' };

test("a folder that is made in the background leaves the page at the folder's address", async () => {
  const plugin: Plugin = {
    name: 'cards',
    files: () => [{ path: 'cards/list.txt', content: () => 'list' }],
    folders: () => [{ path: 'cards', files: () => [{ path: 'a.txt', content: 'a' }] }],
  };
  const cwd = scratchFolder(NOTE);
  const engine = new Engine(await loadProject({ cwd, search: false, plugins: [plugin] }));
  const clean = await buildFolder(scratchFolder(NOTE), { plugins: [plugin] });
  expect(Object.keys(clean.files)).toEqual(
    expect.arrayContaining(['cards/index.html', 'cards/list.txt', 'cards/a.txt']),
  );
  for (const changed of [undefined, new Set<string>()]) {
    await engine.build({ changed, foldersLater: true });
    await engine.writeFolders(await engine.makeFolders(new AbortController().signal));
    expect(readFolder(join(cwd, 'dist'))).toEqual(clean.files);
  }
});

test('the path of a root file may start with a slash, as that of any other may', async () => {
  const plugins = [{ name: 'ads', rootFiles: () => [{ path: '/ads.txt', content: () => 'none' }] }];
  expect((await buildSite(NOTE, { plugins })).files['ads.txt']).toBe('none');
});

test('a checkOutput hook that returns no diagnostics is named', async () => {
  const plugins = [{ name: 'sizes', hooks: { checkOutput: () => ['too big'] as never } }];
  const { report } = await buildSite(NOTE, { plugins });
  expect(report.diagnostics).toMatchObject([
    { code: 'plugin-failed', message: expect.stringContaining('checkOutput hook of the plugin "sizes"') },
  ]);
});

test("a syntax's failing `links` names the plugin and the note", async () => {
  const links = (): never => {
    throw new Error('no parser');
  };
  const plugins = [{ name: 'lines', syntaxes: { 'text/x-lines': { extensions: ['lines'], render: () => '', links } } }];
  const files = { 'content/Walk.lines': 'x', 'content/gaps.tid': 'title: Gaps\n\n<<list missing>>' };
  const { report } = await buildSite(files, { plugins });
  expect(report.diagnostics[0]?.message).toContain('of the plugin "lines" failed on "Walk": no parser');
});

test("`render` reads the front matter and type of a file in a plugin's syntax", async () => {
  const cwd = scratchFolder({ ...NOTE, 'walk.lines': '---\ntitle: Walk\n---\nPast the pond.' });
  const plugins = [{ name: 'lines', syntaxes: { 'text/x-lines': { extensions: ['lines'], render: () => '' } } }];
  const { settings } = await loadProject({ cwd, plugins });
  const raw = await readInput(join(cwd, 'walk.lines'), false, settings, () => {});
  expect(Object.fromEntries(raw?.fields ?? [])).toEqual({
    title: 'Walk',
    type: 'text/x-lines',
    text: 'Past the pond.',
  });
});

test('a fault in an imported Sass file is placed in that file', () => {
  const root = scratchFolder({});
  const span = { url: pathToFileURL(join(root, '_part.scss')) };
  const [found] = problemsIn({ message: 'expected "}".', id: join(root, 'main.scss'), line: 3, span }, root, new Map());
  expect(found?.problem).toMatchObject({ file: '_part.scss', line: 3 });
});

test('every mistake in a config is shown, though they share a code', async () => {
  const config = 'export default { title: 1, author: 2, out: 3, drafts: 4, safe: 5, strict: 6 };';
  const { report } = await buildSite({ ...NOTE, 'site.config.js': config });
  expect(report.diagnostics.map(({ code }) => code)).toEqual(Array(6).fill('bad-config'));
  expect(formatDiagnostics(report.diagnostics)).toHaveLength(6);
});
