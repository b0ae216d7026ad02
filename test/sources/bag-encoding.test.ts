import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test, vi } from 'vitest';
import { readTiddlerFile } from '../../src/sources/read-file.ts';
import { SourceReader } from '../../src/sources/source-reader.ts';
import { scratchFolder } from '../support/scratch.ts';
import { buildSite } from '../support/site.ts';
import { projectAt, readFiles } from './support.ts';

vi.mock('../../src/sources/read-file.ts', { spy: true });
beforeEach(() => void vi.mocked(readTiddlerFile).mockClear());

const expectReadAs = (encoding: string) =>
  expect(readTiddlerFile).toHaveBeenLastCalledWith(expect.objectContaining({ encoding }));

test.each([
  ['a folder', { 'a.tid': 'title: A\n\nText' }],
  ['a wiki folder', { 'tiddlywiki.info': '{}', 'tiddlers/a.tid': 'title: A\n\nText' }],
])('%s is read anew when its bag file names another encoding', async (_kind, files) => {
  const root = scratchFolder({ ...files, '_bag.json': '{"encoding": "gbk"}' });
  const reader = new SourceReader(projectAt(root));
  await reader.read();
  expectReadAs('gbk');
  writeFileSync(join(root, '_bag.json'), '{"encoding": "shift_jis"}');
  await reader.read(new Set([join(root, '_bag.json')]));
  expectReadAs('shift_jis');
});

test("the config's encoding wins", async () => {
  const bags = { main: { source: '.', encoding: 'koi8-r' } };
  await readFiles({ 'a.md': 'Text', '_bag.json': '{"encoding": "gbk"}' }, { bags });
  expectReadAs('koi8-r');
});

test('an unknown encoding is an error', async () => {
  expect((await readFiles({ '_bag.json': '{"encoding": "runes"}' })).problems).toEqual(['error bad-bag _bag.json']);
  const config = "export default { bags: { a: { source: 'content', encoding: 'runes' } } };";
  const { report } = await buildSite({ 'site.config.ts': config, 'content/a.md': 'Text' });
  expect(report.diagnostics[0]?.message).toContain('must be the name of an encoding');
});
