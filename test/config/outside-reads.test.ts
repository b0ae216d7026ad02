import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadProject } from '../../src/config/load-project.ts';
import { scratchFolder, writeFiles } from '../support/scratch.ts';
import { buildFolder } from '../support/site.ts';

const config = (expression: string) => `
import { execFileSync } from 'node:child_process';
import fs, { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { read } from 'reader';
const file = import.meta.dirname + '/data/banner.txt';
const banner = (words) => ({ name: 'banner', macros: { banner: () => String(words) } });
export default { plugins: [banner(${expression})] };`;

const siteWith = (expression: string) =>
  scratchFolder({
    'site.config.ts': config(expression),
    'node_modules/reader/package.json': '{ "name": "reader", "type": "module", "main": "index.js" }',
    'node_modules/reader/index.js': "import fs from 'node:fs'; export const read = (file) => fs.readFileSync(file);",
    'data/banner.txt': 'old',
    'content/a.md': '<<banner>>',
  });

test.each([
  'readFileSync(file)',
  'fs.readFileSync(file, "utf8")',
  'await readFile(file)',
  'read(file)',
  'fs.readdirSync(import.meta.dirname + "/data").at(-1)',
  'fs.existsSync(import.meta.dirname + "/data/new") && "new"',
  'execFileSync(process.execPath, ["-p", "fs.readFileSync(process.argv[1]).toString()", file])',
])('a plugin made from %s gets the new value in the next build', async (expression) => {
  const cwd = siteWith(expression);
  expect((await buildFolder(cwd)).body('a')).not.toContain('new');
  writeFiles(cwd, { 'data/banner.txt': 'new', 'data/new': '' });
  expect((await buildFolder(cwd)).body('a')).toContain('new');
});

test('such a file is watched, an unchanged one costs no rendering, and Node is left as it was', async () => {
  const { readFileSync } = fs;
  const cwd = siteWith('readFileSync(file)');
  await buildFolder(cwd);
  expect((await buildFolder(cwd)).report.rendered).toEqual([]);
  expect((await loadProject({ cwd })).watched).toContain(join(cwd, 'data/banner.txt'));
  expect(fs.readFileSync).toBe(readFileSync);
});

test('code may look at the output folder and at the folders above it, which are no sources for that', async () => {
  const cwd = siteWith('["/..", "/dist", "/dist/index.html"].map((path) => fs.existsSync(import.meta.dirname + path))');
  expect((await buildFolder(cwd)).body('a')).toContain('true,false,false');
  expect((await buildFolder(cwd)).body('a')).toContain('true,true,true');
});
