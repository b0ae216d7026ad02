import { join } from 'node:path';
import { expect, test } from 'vitest';
import { shardCount } from '../../src/features/search/shards.ts';
import { withoutIgnored } from '../../src/model/html.ts';
import { runCli } from '../support/cli.ts';
import { slowTest } from '../support/long.ts';
import { readFolder, scratchFolder, writeFiles } from '../support/scratch.ts';

test.each([
  [0, 1],
  [800, 1],
  [801, 2],
  [10_000, 16],
  [100_000, 64],
])('%i pages make %i shards', (pages, shards) => {
  expect(shardCount(pages)).toBe(shards);
});

test.each([
  ['a<span class="x" data-pagefind-ignore>b<span>c</span>d</span>e', 'ae'],
  ['a<div data-pagefind-ignore="all"><p data-pagefind-ignore>b</p><!-- </div> -->c</div>d', 'a d'],
  ['a<img data-pagefind-ignore src="x">b', 'ab'],
  ['<p title="a data-pagefind-ignore b">a data-pagefind-ignore b</p>', undefined],
])('what is ignored of %s', (html, kept = html) => {
  expect(withoutIgnored(html)).toBe(kept);
});

slowTest(
  'an edit makes one shard again, and the index is that of a clean build with any number of processes',
  async () => {
    const plots = (text: string) => ({
      'content/plots.json': JSON.stringify(
        Array.from({ length: 1700 }, (_, number) => ({ title: `Plot ${number}`, text: number === 9 ? text : 'Soil.' })),
      ),
    });
    const cwd = scratchFolder(plots('Clay.'));
    const build = async (processes: number, ...flags: string[]) =>
      JSON.parse(
        (await runCli(['build', '--json', ...flags], { cwd, env: { TIDPRESS_THREADS: `${processes}` } })).stdout,
      );
    const shardsOf = (files: string[]) => new Set(files.flatMap((file) => /^pagefind\/\d*/.exec(file)?.[0] ?? []));

    expect(shardsOf((await build(3)).written).size).toBe(4);
    writeFiles(cwd, plots('Loam.'));
    const { written, removed } = await build(2);
    expect(shardsOf([...written, ...removed]).size).toBe(1);
    await build(1, '--no-cache', '--out', 'clean');
    expect(readFolder(join(cwd, 'dist'), 'latin1')).toEqual(readFolder(join(cwd, 'clean'), 'latin1'));
  },
  120_000,
);
