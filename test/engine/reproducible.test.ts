import { cpSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { IS_LONG, slowTest } from '../support/long.ts';
import { readFolder, scratchFolder, tid, writeFiles } from '../support/scratch.ts';
import { randomEditor, SITE_FILES } from './random-site.ts';

const SURROUNDINGS = [
  { TZ: 'UTC', LC_ALL: 'C', TIDPRESS_THREADS: '1' },
  { TZ: 'Pacific/Kiritimati', LC_ALL: 'tr_TR.UTF-8', TIDPRESS_THREADS: '3' },
  { TZ: 'America/St_Johns', LC_ALL: 'sv_SE.UTF-8', TIDPRESS_THREADS: '2' },
];

async function buildIn(cwd: string, args: string[], env: object) {
  const { stdout } = await runCli(['build', '--json', ...args], {
    cwd,
    env: { SOURCE_DATE_EPOCH: '1700000000', ...env },
  });
  return { report: JSON.parse(stdout), files: readFolder(join(cwd, 'dist'), 'latin1') };
}

slowTest('time zone, locale, folder name, file times and threads do not change a byte', async () => {
  const original = scratchFolder(SITE_FILES);
  randomEditor(original, 7)(150);
  const dated = { tags: 'Işık Äpple zebra', created: '20240101233000', modified: '20240102003000' };
  writeFiles(original, {
    'content/base/classic.tid': tid(
      { title: 'Işık', ...dated },
      '<<today>> <<timeline>> <<list all>> <<view modified date>>',
    ),
    'content/base/five.tid': tid(
      { title: 'Äpple', type: 'text/vnd.tiddlywiki', ...dated },
      '<<now>> <$view field="modified" format="date" template="DDD hh:0mm"/> {{{ [tags[]sort[]] }}} {{{ [tags[]sortan[]] }}}',
    ),
  });

  const builds = [];
  for (const [index, env] of SURROUNDINGS.entries()) {
    const cwd = join(scratchFolder(), ['site', 'mein Gärtchen (alt)', 'x & y [copy] 100%'][index]);
    cpSync(original, cwd, { recursive: true });
    for (const file of Object.keys(readFolder(cwd))) utimesSync(join(cwd, file), index * 1e8, index * 1e8);
    builds.push(await buildIn(cwd, [], env));
  }
  expect(builds[0].report.pages.length).toBeGreaterThan(15);
  for (const other of builds.slice(1)) expect(other).toEqual(builds[0]);
});

test('threads give the same bytes on a real wiki, and record reads that a later build can rely on', async () => {
  const [edition, fewestPages] = IS_LONG ? ['dev', 100] : ['katexdemo', 3];
  const args = [join(import.meta.dirname, '../../node_modules/tiddlywiki/editions', edition), '--no-search'];
  const cwd = scratchFolder();
  const alone = await buildIn(scratchFolder(), args, SURROUNDINGS[0]);
  expect(await buildIn(cwd, args, SURROUNDINGS[1])).toEqual(alone);
  expect(alone.report.rendered.length).toBeGreaterThan(fewestPages);
  expect((await buildIn(cwd, args, SURROUNDINGS[0])).report).toMatchObject({ ok: true, rendered: [], written: [] });
});
