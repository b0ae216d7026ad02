import { expect, test } from 'vitest';
import { writeFiles } from '../support/scratch.ts';
import { buildFolder, buildSite } from '../support/site.ts';

const assetOf = ({ files }, ending: string) =>
  files[Object.keys(files).find((file) => file.startsWith('assets/site.') && file.endsWith(ending))];

test("Vite's plugins and options reach the site's plugins, its theme and their scripts, in every build", async () => {
  const site = await buildSite({
    'site.config.ts': `import { readFileSync } from 'node:fs';
      const motto = {
        name: 'motto',
        resolveId: (id) => (id === 'virtual:motto' ? '\\0motto' : undefined),
        load: (id) => id === '\\0motto' ? 'export default ' + readFileSync(import.meta.dirname + '/motto.json') : undefined,
      };
      export default { theme: 'own', vite: { plugins: [motto], resolve: { alias: { '@parts': import.meta.dirname + '/parts' } } } };`,
    'motto.json': '"Sow thinly"',
    'parts/name.ts': 'export const name = "Aliased";',
    'plugins/motto.ts': `import motto from 'virtual:motto'; const macro = (words) => () => words;
      export default { name: 'motto', macros: { motto: macro(motto) } };`,
    'themes/own/index.ts': `import { name } from '@parts/name.ts';
      export default { slots: { footer: () => name }, scripts: ['own.ts'] };`,
    'themes/own/own.ts': 'import motto from "virtual:motto"; document.title = motto;',
    'content/a.md': '<<motto>>',
  });
  expect(site.report.diagnostics).toEqual([]);
  expect(site.page('a')).toMatch(/Sow thinly.*>Aliased<\/footer>/s);
  expect(assetOf(site, '.js')).toContain('Sow thinly');

  writeFiles(site.cwd, { 'motto.json': '"Water often"' });
  const again = await buildFolder(site.cwd);
  expect(again.body('a')).toContain('Water often');
  expect(assetOf(again, '.js')).toContain('Water often');
});

const postcssConfig = (colour: string) =>
  `export default { plugins: [{ postcssPlugin: 'p', Declaration(d) { if (d.value === 'brand') d.value = '${colour}'; } }] };`;

test('a PostCSS config applies to the styles of a site, and so does an edit to it', async () => {
  const site = await buildSite({
    'site.config.ts': 'export default { theme: { css: ".mine { color: brand }" } }',
    'postcss.config.mjs': postcssConfig('#123456'),
    'content/a.md': '',
  });
  expect(assetOf(site, '.css')).toContain('.mine{color:#123456}');
  writeFiles(site.cwd, { 'postcss.config.mjs': postcssConfig('#654321') });
  expect(assetOf(await buildFolder(site.cwd), '.css')).toContain('.mine{color:#654321}');
});

test("a SOURCE's PostCSS config does not run", async () => {
  const files = { 'notes/postcss.config.mjs': 'throw new Error("ran")', 'notes/a.md': '' };
  const { report } = await buildSite(files, { source: 'notes', plugins: [{ name: 'p', css: 'a { order: 1 }' }] });
  expect(report).toMatchObject({ ok: true, diagnostics: [] });
});

test('a vite.config.ts gets a notice that names the key', async () => {
  const { report } = await buildSite({ 'vite.config.ts': 'throw new Error("ran")', 'content/a.md': '' });
  expect(report.diagnostics).toMatchObject([{ severity: 'notice', code: 'vite-config', file: 'vite.config.ts' }]);
});
