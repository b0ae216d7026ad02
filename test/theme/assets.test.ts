import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeEach, expect, test, vi } from 'vitest';
import { bundle } from '../../src/engine/theme/bundle.ts';
import { loadTheme } from '../../src/engine/theme/load-theme.ts';
import { CacheEntry } from '../../src/incremental/cache.ts';
import { Registry } from '../../src/plugin-api/registry.ts';
import { scratchFolder, writeFiles } from '../support/scratch.ts';

vi.mock('../../src/engine/theme/bundle.ts', { spy: true });
beforeEach(() => void vi.mocked(bundle).mockClear());

async function load(root, theme?, plugins = []) {
  const settings = { root, cacheDir: join(root, '.tidpress'), strings: {} };
  const loaded = await loadTheme({ settings, registry: new Registry(plugins), theme });
  const files = Object.fromEntries(
    Array.from(loaded.main.files, ([name, bytes]) => [name, Buffer.from(bytes).toString()]),
  );
  return { ...loaded, files, css: files[loaded.main.stylesheets[0]], js: files[loaded.main.scripts[0]] };
}

const THEME = { styles: ['t/style.css'], scripts: ['t/main.ts'] };
const FILES = {
  't/style.css': '@import "./more.css";\n.own { background: url("./My Leaf.svg") }',
  't/more.css': '@import "./deep.css";',
  't/deep.css': '.deep { order: 1 }',
  't/My Leaf.svg': '<svg/>',
  't/main.ts': 'import { word } from "./word.ts";\ndocument.title = word; onclick = () => import("./later.ts");',
  't/word.ts': 'export const word: string = "first";',
  't/later.ts': 'document.title = "later";',
};

test('the default theme comes ready bundled, with the bytes that Vite gives', async () => {
  const ready = await load(scratchFolder());
  expect(bundle, 'run "npm run compile" first').not.toHaveBeenCalled();
  const read = vi.spyOn(CacheEntry.prototype, 'read').mockReturnValue(undefined);
  const fresh = await load(scratchFolder());
  read.mockRestore();
  expect(bundle).toHaveBeenCalledOnce();
  expect(fresh.files).toEqual(ready.files);
  expect(fresh.watched).toEqual(ready.watched);
  expect(Object.keys(ready.files)).toHaveLength(2);
  expect(gzipSync(ready.js).length).toBeLessThan(10_000);
});

test('styles come in order, and files refer to each other by relative, hashed names', async () => {
  const plugin = { name: 'p', css: '.plugged { order: 2 }', script: 'window.plugged = true' };
  const { css, js, files } = await load(scratchFolder(FILES), { ...THEME, css: '.last { order: 3 }' }, [plugin]);
  expect(css).toMatch(/\.render-problem.*\.tp-site-header.*\.plugged.*\.deep.*\.own.*\.last/s);
  expect(js).toMatch(/first.*plugged/s);
  expect(files[/url\(\.\/(my-leaf\.\w{10}\.svg)\)/.exec(css)[1]]).toBe('<svg/>');
  expect(files[/\.\/(chunk\.\w{10}\.js)/.exec(js)[1]]).toContain('later');
});

test('a theme can drop the inherited assets', async () => {
  const { css, main } = await load(scratchFolder(), { inheritAssets: false, extends: { css: '.gone { order: 1 }' } });
  expect(css).toContain('.render-problem');
  expect(css).not.toMatch(/\.gone|\.tp-site-header/);
  expect(main.scripts).toEqual([]);
});

test('the bytes depend on neither the folder nor the files around the site', async () => {
  const other = join(
    scratchFolder({ 'package.json': '{"sideEffects":false}', 'postcss.config.js': 'throw 1' }),
    'a b/c',
  );
  writeFiles(other, FILES);
  expect((await load(other, THEME)).files).toEqual((await load(scratchFolder(FILES), THEME)).files);
});

test('the cache serves a moved site, and yields to a change in any file or to damage', async () => {
  const first = scratchFolder(FILES);
  let { digest } = await load(first, THEME);
  const root = scratchFolder();
  cpSync(first, root, { recursive: true });
  expect((await load(root, THEME)).digest).toBe(digest);
  expect(bundle).toHaveBeenCalledOnce();

  const changes = {
    't/deep.css': '.deep { order: 2 }',
    't/more.css': '',
    't/My Leaf.svg': '<svg></svg>',
    't/word.ts': 'export const word = "second";',
  };
  for (const [file, content] of Object.entries(changes)) {
    expect((await load(root, THEME)).watched).toContain(join(root, file));
    writeFiles(root, { [file]: content });
    const before = digest;
    ({ digest } = await load(root, THEME));
    expect(digest, file).not.toBe(before);
  }
  const cache = join(root, '.tidpress/site.bundle');
  writeFileSync(cache, readFileSync(cache, 'utf8').replaceAll('site.', 'sjte.'));
  expect((await load(root, THEME)).digest).toBe(digest);
});

test.each([
  ['t/deep.css', '.a { order: 1 }\n\n.b { order: 1', 3],
  ['t/deep.css', '.a { order: 1 }\n\n.b..c { order: 1 }', 3],
  ['t/more.css', '\n@import "./absent.css";', 2],
  ['t/word.ts', 'export const word = 1;\nconst = 2;', 2],
  ['t/word.ts', 'export const word = 1;\nimport "./absent.ts";', 2],
])('a mistake in %s is reported at its line: %j', async (file, content, line) => {
  const error = await load(scratchFolder({ ...FILES, [file]: content }), THEME).catch((thrown) => thrown);
  expect(error.diagnostics).toMatchObject([{ severity: 'error', file, line }]);
  expect(error.message).not.toMatch(/tidpress-test|\n/);
});

test.each([{ css: '\n.a {' }, { css: '\n.a..b { order: 1 }' }, { script: '\nconst = 1' }])(
  'a mistake in a plugin’s %j names the plugin',
  async (code) => {
    await expect(load(scratchFolder(), undefined, [{ name: 'box', ...code }])).rejects.toThrow(
      /plugin "box", at its line 2/,
    );
  },
);
