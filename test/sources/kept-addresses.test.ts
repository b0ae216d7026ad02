import { expect, test } from 'vitest';
import { markOf } from '../../src/model/slug.ts';
import { buildSite } from '../support/site.ts';

test('Logseq pages whose file names give one slug settle it by those names', async () => {
  const { pageOf, report } = await buildSite(
    { 'graph/pages/a___b.md': '- One', 'graph/pages/a b.md': '- Two', 'graph/logseq/config.edn': '{}' },
    { source: 'graph' },
  );
  expect([pageOf('a b').url, pageOf('a/b').url]).toEqual(['/a-b/', `/a-b-${markOf('a___b')}/`]);
  expect(report.ok).toBe(true);
});

test('a wiki that was saved without its texts gets a warning', async () => {
  const files = { 'wiki.json': '[{ "title": "Fern", "_is_skinny": "" }]' };
  const { report } = await buildSite(files, { source: 'wiki.json' });
  expect(report.diagnostics).toMatchObject([{ code: 'text-not-saved', message: expect.stringContaining('"Fern"') }]);
});
