import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/scratch.ts';
import { buildFolder } from '../support/site.ts';

test('the example site builds clean and shows what it says it does', async () => {
  const cwd = scratchFolder();
  for (const name of ['site.config.ts', 'content', 'plugins', 'docs']) {
    cpSync(new URL(`../../${name}`, import.meta.url), join(cwd, name), { recursive: true });
  }
  const { report, files, pageOf, body } = await buildFolder(cwd, { strict: true });
  expect(report.diagnostics).toEqual([]);
  expect(report.pages.filter((page) => page.recipe === 'garden').length).toBeGreaterThanOrEqual(10);
  expect(pageOf('Welcome').bag).toBe('journal');
  expect(pageOf('Themes').url).toBe('/manual/themes/');
  expect(Object.values(files).join()).not.toMatch(/Overspent|rootstock/);
  expect(body('Kale')).toContain('Harvest: January, February, March, October, November, December');
  expect(body('Kale')).toContain('is one of the brassicas');
  expect(body('Plants')).toContain('Vicia faba');
  expect(body('What to sow')).toContain('Broad bean');
  expect(files[pageOf('What to sow').file]).toContain('<script type="application/json" data-live>');
  expect(files['api/wiki.html']).toContain('Vicia faba');
  expect(body('Compost')).toContain('katex');
  expect(body('Compost')).toMatch(/<figure class="diagram"[^>]*><svg.*>Heap</s);
  expect(JSON.parse(files['pages/graph.json']).titles).toContain('Compost');
  expect(body('Crop rotation')).toContain('class="tabs"');
  expect(body('Tool care')).toContain('wikkly-warnbox');
  expect(JSON.parse(files['api/plugins/calendar/plants.json'])).toContainEqual(['Garlic', '10-11', '6-7']);
});
