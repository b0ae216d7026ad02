import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { loadProject } from '../../src/config/load-project.ts';
import { ContentLoader } from '../../src/engine/content.ts';
import { type Files, scratchFolder, writeFiles } from '../support/scratch.ts';

/** Gives a function that saves files, as under watch, and lists the titles and texts that are then published. */
async function watched(files: Files) {
  const cwd = scratchFolder(files);
  const loader = new ContentLoader(await loadProject({ cwd }));
  await loader.load();
  return async (edits: Files) => {
    writeFiles(cwd, edits);
    const { selections } = await loader.load(new Set(Object.keys(edits).map((file) => join(cwd, file))));
    return selections[0].tiddlers.map(({ title, text }) => `${title}: ${text}`).sort();
  };
}
const note = (field: string, text = '') => `---\n${field}\n---\n${text}`;
const setMonth = (month: number) => vi.stubEnv('SOURCE_DATE_EPOCH', String(Date.UTC(2030, month) / 1000));

test('a save to a section hides and shows notes that were not saved', async () => {
  const save = await watched({
    'content/a/A.md': 'a',
    'content/a/s/_index.md': note('title: S'),
    'content/a/s/B.md': 'b',
  });
  expect(await save({ 'content/a/s/_index.md': note('title: S\ndraft: true') })).toEqual(['A: a']);
  expect(await save({ 'content/a/s/_index.md': note('title: S') })).toEqual(['A: a', 'B: b', 'S: ']);
});

test('dates count from the time of each save', async () => {
  setMonth(0);
  const save = await watched({ 'content/A.md': 'a', 'content/B.md': 'b' });
  setMonth(2);
  expect(await save({ 'content/B.md': note('publishDate: 2030-02-01\nexpiryDate: 2030-05-01', 'b') })).toHaveLength(2);
  setMonth(6);
  expect(await save({ 'content/A.md': 'again' })).toEqual(['A: again']);
});

test('a save to a copy that another bag hides leaves it hidden', async () => {
  const save = await watched({ 'content/a/A.md': 'under', 'content/a/B.md': 'b', 'content/b/A.md': 'over' });
  expect(await save({ 'content/a/A.md': 'still under' })).toEqual(['A: over', 'B: b']);
  expect(await save({ 'content/a/B.md': 'again' })).toEqual(['A: over', 'B: again']);
});
