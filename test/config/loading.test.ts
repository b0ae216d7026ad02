import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { loadProject } from '../../src/config/load-project.ts';
import { element } from '../../src/index.ts';
import { Compiler } from '../../src/loader/compiler.ts';
import { scratchFolder, writeFiles } from '../support/scratch.ts';
import { failureOf, siteWith } from './support.ts';

const plugin = (name, rest = '') => `export default { name: '${name}', ${rest} };`;
const namesOf = (project) => project.registry.plugins.map(({ name }) => name);

function countStarts() {
  const start = vi.spyOn(Compiler, 'start');
  onTestFinished(() => start.mockRestore());
  return start;
}

describe('the code of a site', () => {
  const files = {
    'tsconfig.json': '{ "extends": "not-installed" }',
    'package.json': '{ "dependencies": { "fancy": "1" } }',
    'node_modules/old/package.json': '{ "name": "old", "main": "main.js" }',
    'node_modules/old/main.js': 'exports.word = "commonjs";',
    'node_modules/fancy/package.json':
      '{ "name": "fancy", "type": "module", "exports": "./i.js", "peerDependencies": { "tidpress": "*" } }',
    'node_modules/fancy/i.js': 'export { element as theirs } from "tidpress";',
    'plugins/all/data.json': '{ "word": "json" }',
    'plugins/all/note.txt': 'raw',
    'plugins/all/read.txt': 'read',
    'plugins/all/helper.cjs': 'module.exports = { word: "local" };',
    'plugins/all/later.ts': 'export const word: string = "later";',
    'plugins/all/unforeseen.ts': 'export const word: string = "unforeseen";',
    'plugins/all/index.ts': `
      import { readFileSync } from 'node:fs';
      import { definePlugin, element, type Plugin } from 'tidpress';
      import { word } from 'old';
      import { theirs } from 'fancy';
      import data from './data.json' with { type: 'json' };
      import note from './note.txt?raw';
      import helper from './helper.cjs';
      enum Kind { One = 'enum' }
      export default definePlugin({ name: 'all', embed: {
        words: () => [word, data.word, note, helper.word, Kind.One, readFileSync(new URL('read.txt', import.meta.url), 'utf8')],
        elements: () => [element, theirs],
        url: () => import.meta.url,
        later: async () => (await import('./later.ts')).word,
        computed: async (path) => (await import(path)).word,
      } });`,
  };

  test('imports what a module may, from the compiler and from the cache alike', async () => {
    const cwd = join(scratchFolder(), 'my sité (1)');
    writeFiles(cwd, { ...files, 'content/a.tid': '' });
    const starts = countStarts();
    const digests = new Set();
    for (const expectedStarts of [1, 0]) {
      starts.mockClear();
      const project = await loadProject({ cwd });
      const embed = project.registry.plugins[0].embed;
      expect(embed.words()).toEqual(['commonjs', 'json', 'raw', 'local', 'enum', 'read']);
      expect(embed.elements()).toEqual([element, element]);
      expect(embed.url()).toBe(pathToFileURL(join(cwd, 'plugins/all/index.ts')).href);
      expect(await embed.later()).toBe('later');
      expect(starts).toHaveBeenCalledTimes(expectedStarts);
      expect(await embed.computed('./unforeseen.ts')).toBe('unforeseen');
      const imported = ['index.ts', 'data.json', 'note.txt', 'read.txt', 'later.ts', 'helper.cjs'];
      expect(project.watched).toEqual(expect.arrayContaining(imported.map((name) => join(cwd, 'plugins/all', name))));
      digests.add(project.digest);
    }
    expect(digests.size).toBe(1);
  });

  test.each([
    ['look.css', `List it in the theme's "styles"`],
    ['logo.png', 'Put it in public/'],
    ['logo.png?url', 'Put it in public/'],
  ])('is told what to do instead of importing %s', async (name, advice) => {
    const cwd = siteWith('', {
      'plugins/a.ts': `import './${name}'; export default { name: 'a' };`,
      'plugins/look.css': 'a { order: 1 }',
      'plugins/logo.png': 'png',
    });
    expect((await failureOf({ cwd })).diagnostics).toMatchObject([
      { severity: 'error', message: expect.stringContaining(advice) },
    ]);
  });

  test('imports a picture and a stylesheet inline, and lists pictures with a glob', async () => {
    const cwd = siteWith('', {
      'plugins/a.ts': `import logo from './logo.png?inline';
        import css from './look.css?inline';
        export default { name: 'a', embed: { found: () => [logo, css, ...Object.keys(import.meta.glob('./*.png'))] } };`,
      'plugins/look.css': 'a { order: 1 }',
      'plugins/logo.png': 'png',
    });
    const { registry } = await loadProject({ cwd });
    expect(registry.plugins[0].embed.found()).toEqual(['data:image/png;base64,cG5n', 'a { order: 1 }', './logo.png']);
  });

  test('has a digest that follows each file', async () => {
    const cwd = siteWith('', files);
    const digests = new Set([(await loadProject({ cwd })).digest]);
    const edited = ['data.json', 'note.txt', 'read.txt', 'later.ts'].map((name) => `plugins/all/${name}`);
    for (const file of [...edited, 'node_modules/old/package.json']) {
      writeFiles(cwd, { [file]: `${files[file]}\n` });
      digests.add((await loadProject({ cwd })).digest);
    }
    expect(digests.size).toBe(6);
  });

  test('is seen anew after an edit, a rename and a new match of a glob', async () => {
    const cwd = siteWith('', {
      'site.config.ts': `import title from './title';
        export default { title, description: Object.keys(import.meta.glob('./parts/*.ts')).join() };`,
      'title.js': 'export default "One";',
      'parts/a.ts': '',
    });
    const presentation = async () => (await loadProject({ cwd })).settings.presentation;
    expect((await presentation()).title).toBe('One');
    writeFiles(cwd, { 'title.js': 'export default "Two";' });
    expect((await presentation()).title).toBe('Two');
    rmSync(join(cwd, 'title.js'));
    writeFiles(cwd, { 'title.ts': 'export default "Three";' });
    expect((await presentation()).title).toBe('Three');
    writeFiles(cwd, { 'parts/b.ts': '' });
    expect((await presentation()).description).toBe('./parts/a.ts,./parts/b.ts');
  });

  test('survives a damaged cache', async () => {
    const cwd = siteWith('title: "Garden"');
    await loadProject({ cwd });
    const cache = readFileSync(join(cwd, '.tidpress/modules'), 'utf8');
    writeFiles(cwd, { '.tidpress/modules': cache.replace('Garden', 'Harden') });
    expect((await loadProject({ cwd })).settings.presentation.title).toBe('Garden');
  });

  test('is not run for a SOURCE', async () => {
    const cwd = siteWith('title: boom', { 'plugins/a.ts': 'throw 1', 'content/notes/plugins/b.ts': 'throw 1' });
    const starts = countStarts();
    const project = await loadProject({ cwd, source: 'content/notes', plugins: [{ name: 'inline' }] });
    expect(namesOf(project)).toEqual(['inline']);
    expect(starts).not.toHaveBeenCalled();
  });
});

describe('the digest', () => {
  const digestOf = async (options) => (await loadProject(options)).digest;

  test('is the same in any folder, whatever the options that leave the output alone', async () => {
    const files = { 'themes/t/index.ts': 'export default { styles: ["a.css"] }', 'themes/t/a.css': '' };
    const [one, other] = [1, 2].map(() => siteWith('theme: "t"', { ...files, 'plugins/a.ts': plugin('a') }));
    const digest = await digestOf({ cwd: one });
    expect(await digestOf({ cwd: other, out: 'elsewhere', strict: true, cache: false })).toBe(digest);
    expect(await digestOf({ cwd: scratchFolder(), config: join(other, 'site.config.ts') })).toBe(digest);
    for (const option of [{ url: '/a/' }, { drafts: true }, { safe: true }, { publish: 'select=tag:a' }]) {
      expect(await digestOf({ cwd: one, ...option })).not.toBe(digest);
    }
  });

  test('follows the environment, also into a closure', async () => {
    const cwd = siteWith('plugins: [((word) => ({ name: "a", macros: { a: () => word } }))(process.env.TEST_WORD)]');
    onTestFinished(() => void vi.unstubAllEnvs());
    const before = await digestOf({ cwd });
    vi.stubEnv('TEST_WORD', 'other');
    expect(await digestOf({ cwd })).not.toBe(before);
  });

  test('tells apart inline plugins that look alike', async () => {
    const options = { cwd: scratchFolder(), source: '.' };
    const [one, other] = ['a', 'b'].map((word) => ({ name: 'say', macros: { say: () => word } }));
    const digest = await digestOf({ ...options, plugins: [one] });
    expect(await digestOf({ ...options, plugins: [one] })).toBe(digest);
    expect(await digestOf({ ...options, plugins: [other] })).not.toBe(digest);
  });
});

describe('plugins', () => {
  test('come from the config, then from plugins/ by name, each once', async () => {
    const cwd = siteWith('', {
      'site.config.ts': `import z from './plugins/z'; import made from './plugins/made';
        export default { plugins: [z, false, made('with options')] };`,
      'plugins/z.ts': plugin('z', 'macros: { same() {} }'),
      'plugins/made.ts': 'export default (name = "made") => ({ name });',
      'plugins/b/index.js': `import '../shared.ts'; ${plugin('b', 'macros: { same() {} }')}`,
      'plugins/a.ts': 'export default () => ({ name: "a" });',
      'plugins/shared.ts': 'export const helper = 1;',
      'plugins/_skipped.ts': 'throw 1',
      'plugins/a.test.ts': 'throw 1',
      'plugins/README.md': '',
    });
    const project = await loadProject({ cwd, plugins: [{ name: 'inline' }] });
    expect(namesOf(project)).toEqual(['z', 'with options', 'a', 'b', 'inline']);
    expect(project.diagnostics).toMatchObject([{ severity: 'warning', message: expect.stringContaining('"same"') }]);
  });

  test('that fail are all named, with file and line', async () => {
    const cwd = siteWith('', {
      'plugins/a.ts': 'type A = 1;\ninterface B {\n}\n\nthrow new Error("no key");',
      'plugins/b.ts': '\nexport default { name: "b",, };',
      'plugins/c.ts': '\n\nimport "./gone";',
      'plugins/d.ts': '\nimport "not-installed";',
      'plugins/e.ts': '// é\nexport default {\n  name: "e",\n  macro: {},\n  hooks: { afterBuild: 3 },\n};',
      'plugins/f.ts': 'export const name = "f";',
      'plugins/g/index.ts': 'import { fail } from "./deep.ts";\nfail();',
      'plugins/g/deep.ts': 'export function fail(): void {\n\n\n  null.x;\n}',
      'plugins/h.ts': '\nimport { nothing } from "tidpress";\nnothing();',
      'plugins/i/index.ts': 'import "./bad.json";',
      'plugins/i/bad.json': '{\n"a": 1,\n}}',
      'plugins/j.js': '\n\nexport default { name: "j" ;',
    });
    const { diagnostics, watched } = await failureOf({ cwd });
    expect(diagnostics.map(({ file, line, message }) => `${file}:${line} ${message}`)).toEqual(
      [
        /^plugins\/a.ts:5 The plugin "a.ts" failed to load: no key$/,
        /^plugins\/b.ts:2 The plugin "b.ts" failed to load: .+$/,
        /^plugins\/c.ts:3 .*gone" is imported but cannot be found/,
        /^plugins\/d.ts:2 .*"not-installed" is imported but cannot be found/,
        /^plugins\/e.ts:4 "macro" is an unknown key in the plugin "e"/,
        /^plugins\/e.ts:5 "hooks.afterBuild" in the plugin "e" must be a function, not 3/,
        /^plugins\/g\/deep.ts:4 The plugin "g" failed to load/,
        /^plugins\/h.ts:2 .*'nothing'/,
        /^plugins\/i\/bad.json:3 /,
        /^plugins\/j.js:3 /,
        /^plugins\/f.ts:undefined .*no default export/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
    const mendable = ['site.config.ts', 'plugins', 'plugins/gone.ts', 'plugins/g/deep.ts', 'plugins/i/bad.json'];
    expect(watched).toEqual(expect.arrayContaining(mendable.map((path) => join(cwd, path))));
  });
});

describe('a theme', () => {
  test('has the paths of each layer resolved from its own folder', async () => {
    const cwd = siteWith('theme: "child"', {
      'themes/child/index.ts': 'import base from "../base"; export default { extends: base, styles: ["./c.css"] };',
      'themes/child/c.css': '',
      'themes/base/index.ts': 'export default { scripts: ["b.ts"] };',
      'themes/base/b.ts': '',
    });
    expect((await loadProject({ cwd })).theme).toEqual({
      styles: [join(cwd, 'themes/child/c.css')],
      extends: { scripts: [join(cwd, 'themes/base/b.ts')] },
    });
  });

  test.each([
    ['theme: "papre"', 'site.config.ts', 3, 'Did you mean "paper"?'],
    ['theme: "paper"', 'themes/paper/index.ts', 2, 'Did you mean "slots"?'],
    ['theme: {\nstyles: ["gone.css"] }', 'site.config.ts', 4, "Paths start at the theme's folder."],
  ])('is checked: %s', async (config, file, line, hint) => {
    const cwd = siteWith(config, { 'themes/paper/index.ts': 'export default {\n slot: {} };' });
    expect((await failureOf({ cwd })).diagnostics).toMatchObject([{ file, line, hint }]);
  });
});
