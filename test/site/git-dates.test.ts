import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test, vi } from 'vitest';
import { type Files, scratchFolder, writeFiles } from '../support/scratch.ts';
import { buildFolder, buildSite } from '../support/site.ts';

function git(cwd: string, args: string[], day = '2020-01-01') {
  const env = { ...process.env, GIT_AUTHOR_DATE: `${day}T12:00:00Z`, GIT_CONFIG_GLOBAL: '/dev/null' };
  execFileSync('git', ['-c', 'user.name=Test', '-c', 'user.email=test@example.org', ...args], {
    cwd,
    env,
    stdio: 'pipe',
  });
}

function commit(cwd: string, day: string, files: Files = {}) {
  writeFiles(cwd, files);
  git(cwd, ['add', 'content']);
  git(cwd, ['commit', '-m', day], day);
}

function repository() {
  const cwd = scratchFolder();
  git(cwd, ['init']);
  commit(cwd, '2020-01-01', {
    'content/old.md': 'One',
    'content/b!.md': 'B',
    'content/own.md': '---\ndate: 1999-09-09\n---\n',
  });
  commit(cwd, '2021-02-02', { 'content/old.md': 'Two', 'content/b.md': 'b' });
  git(cwd, ['mv', 'content/old.md', 'content/蕨 [1].md']);
  commit(cwd, '2022-03-03');
  return cwd;
}

const daysIn = (page: string) => page.match(/(?<=<time datetime=")[\d-]+/g) ?? [];

test('undated notes take the dates of their commits, through moves, and keep their addresses', async () => {
  const cwd = repository();
  writeFiles(cwd, { 'content/new.md': '' });
  const { page, pageOf } = await buildFolder(cwd);
  expect(['蕨 [1]', 'own', 'new'].map((title) => daysIn(page(title)))).toEqual([
    ['2020-01-01', '2021-02-02'],
    ['1999-09-09'],
    [],
  ]);
  expect(pageOf('b').url).toBe('/b/');

  commit(cwd, '2023-04-04');
  expect(daysIn((await buildFolder(cwd)).page('new'))).toEqual(['2023-04-04']);
});

test('the history is kept until the next commit', async () => {
  const cwd = repository();
  await buildFolder(cwd);
  writeFiles(cwd, { 'content/b.md': 'Edited' });
  vi.stubEnv('PATH', '');
  const { page } = await buildFolder(cwd).finally(() => vi.unstubAllEnvs());
  expect(daysIn(page('b'))).toEqual(['2021-02-02']);
});

test('a shallow clone gets a notice and no dates, and gitDates: false gets neither', async () => {
  const folder = scratchFolder();
  git(folder, ['clone', '--depth=1', pathToFileURL(repository()).href, 'clone']);
  const shallow = await buildFolder(join(folder, 'clone'));
  expect(shallow.report.diagnostics.map(({ code }) => code)).toContain('shallow-clone');
  expect(daysIn(shallow.page('b'))).toEqual([]);

  const cwd = repository();
  writeFiles(cwd, { 'site.config.ts': 'export default { gitDates: false }' });
  expect(daysIn((await buildFolder(cwd)).page('b'))).toEqual([]);
});

test('a site with no dates has no recent changes and nothing of 1970', async () => {
  const { files, page } = await buildSite({ 'content/a.md': 'Text' });
  expect(page('a')).not.toContain('Recent');
  expect(files['recent/index.html']).toContain('url=/pages/');
  expect(files['feed.atom']).toContain('<title>a</title>');
  expect(files['feed.atom'].match(/(?<=<updated>)[^<]*/g)).toEqual(Array(2).fill('2000-01-01T00:00:00Z'));
  expect(JSON.stringify(files)).not.toContain('1970');
});
