import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import yaml from 'js-yaml';
import { expect, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { runCommand } from '../support/command.ts';
import { readFolder, scratchFolder } from '../support/scratch.ts';
import { buildFolder } from '../support/site.ts';

test('the starter site builds clean, and has a workflow', async () => {
  const cwd = scratchFolder();
  expect((await runCli(['init', 'a/my site'], { cwd })).status).toBe(0);
  const folder = join(cwd, 'a/my site');
  const { steps } = yaml.safeLoad(readFolder(folder)['.github/workflows/pages.yml']).jobs.publish;
  expect(steps).toContainEqual(expect.objectContaining({ run: expect.stringContaining('tidpress build --url') }));
  const { report, body } = await buildFolder(folder, { strict: true });
  expect(report).toMatchObject({ ok: true, diagnostics: [], pages: { length: 3 } });
  expect(body('Welcome')).toContain('href="/writing-notes/"');
  expect((await runCommand(['check'], { cwd: folder })).status).toBe(0);
});

test('the starter depends on a whole copy of tidpress that git keeps, and on no registry for it', async () => {
  const cwd = scratchFolder({ '.gitignore': '*.tgz\n' });
  await runCli(['init'], { cwd });
  const run = (command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8' });
  const [, copy] = /^file:(.+)/.exec(JSON.parse(readFolder(cwd)['package.json']).devDependencies.tidpress);
  run('git', 'init', '-q');
  expect(run('git', 'ls-files', '--others', '--exclude-standard').split('\n')).toContain(copy);
  const manifest = JSON.parse(run('tar', '-xzOf', copy, 'package/package.json'));
  expect(manifest).toMatchObject({ name: 'tidpress', dependencies: { vite: expect.any(String) } });
  expect(manifest).not.toHaveProperty('scripts');
  for (const file of ['bin/tidpress.js', 'lib/src/cli/main.js', 'themes/default/index.ts']) {
    const own = readFileSync(new URL(`../../${file}`, import.meta.url), 'utf8');
    expect(run('tar', '-xzOf', copy, `package/${file}`)).toBe(own);
  }
});

test("init keeps a folder's own tooling", async () => {
  const own = { 'package.json': '{}', '.gitignore': 'mine' };
  const cwd = scratchFolder(own);
  expect((await runCli(['init'], { cwd })).stdout).toContain('Kept your package.json');
  expect(readFolder(cwd)).toMatchObject({ ...own, 'site.config.ts': expect.stringContaining('defineConfig') });
  expect(readFolder(cwd)['.github/workflows/pages.yml']).toContain('npm install --save-dev ./tools/tidpress-*.tgz');
});

test.each(['s', 's/site.config.js', 's/content', 's/content/notes/welcome.tid'])(
  'init writes nothing when %s is in the way',
  async (file) => {
    const cwd = scratchFolder({ [file]: 'mine' });
    expect(await runCommand(['init', 's'], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`${file}:`),
    });
    expect(readFolder(cwd)).toEqual({ [file]: 'mine' });
  },
);
