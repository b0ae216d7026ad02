import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readFolder, scratchFolder, tid, writeFiles } from '../support/scratch.ts';
import { buildFolder } from '../support/site.ts';

const NOTES = { 'content/fern.tid': tid({ title: 'Fern' }), 'content/moss.tid': tid({ title: 'Moss' }) };
const HIDDEN = { 'content/moss.tid': tid({ title: 'Moss', draft: 'true' }) };

test('public/ can be the output, again and again, and is never copied', async () => {
  const cwd = scratchFolder(NOTES);
  expect((await buildFolder(cwd, { out: 'public' })).files).toHaveProperty(['moss/index.html']);
  writeFiles(cwd, HIDDEN);
  const clean = await buildFolder(scratchFolder({ ...NOTES, ...HIDDEN }));

  const elsewhere = await buildFolder(cwd, { strict: true });
  expect(elsewhere.report.diagnostics).toMatchObject([{ code: 'public-is-output' }]);
  expect(Object.keys(elsewhere.files)).toEqual(Object.keys(clean.files));

  const again = await buildFolder(cwd, { out: 'public' });
  expect(again.report).toMatchObject({ ok: true, diagnostics: [] });
  expect(Object.keys(again.files)).toEqual(Object.keys(clean.files));
});

test.each(['public', 'public/site'])("%s is refused when public/ holds the user's files", async (out) => {
  const cwd = scratchFolder({ ...NOTES, 'public/CNAME': 'example.org' });
  expect((await buildFolder(cwd, { out })).report.ok).toBe(false);
  expect(readFolder(join(cwd, 'public'))).toEqual({ CNAME: 'example.org' });
});

test('public/ is refused when it is a bag, even with the mark of an earlier build', async () => {
  const own = { '.tidpress-site': '', 'fern.tid': tid({ title: 'Fern' }) };
  const cwd = scratchFolder({ 'site.config.ts': "export default { bags: { notes: 'public' } };" });
  writeFiles(join(cwd, 'public'), own);
  expect((await buildFolder(cwd, { out: 'public' })).report.ok).toBe(false);
  expect(readFolder(join(cwd, 'public'))).toEqual(own);
});
