import { join } from 'node:path';
import axe from 'axe-core';
import { expect, onTestFinished, test } from 'vitest';
import { describeInBrowser, openPage, serveFolder } from '../support/browser.ts';
import { buildSite } from '../support/site.ts';

async function serveSite() {
  const { cwd, files } = await buildSite({
    'site.config.ts': "export default { properties: ['kind'] }",
    ...Object.fromEntries(Array.from({ length: 45 }, (_, n) => [`content/notes/seeds/seed ${n}.md`, ''])),
    'content/notes/soil/heavy/clay.md': '---\nkind: "[[seed 1]]"\ntags: [earth/heavy]\n---\n# Heavy clay\n\nSticky.',
    'content/notes/soil/sand.md': '',
  });
  const server = await serveFolder(join(cwd, 'dist'));
  onTestFinished(server.close);
  return { url: server.url, list: Object.keys(files).find((file) => file.startsWith('pages/in/soil')) };
}

describeInBrowser('the navigation', () => {
  test('opens a branch and follows its link by keyboard, without JavaScript', async () => {
    const { url } = await serveSite();
    const page = await openPage({ javaScriptEnabled: false, viewport: { width: 1280, height: 800 } });
    await page.goto(`${url}sand/`);
    const clay = page.locator('[data-site-nav] a', { hasText: 'Heavy clay' });
    expect(await clay.isVisible()).toBe(false);
    await page.getByLabel('Pages in Heavy').press('Enter');
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await page.waitForURL(`${url}clay/`);
    expect(await clay.getAttribute('aria-current')).toBe('page');
    expect(await page.locator('[data-breadcrumbs] a').allTextContents()).toEqual(['Soil', 'Heavy']);
  });

  test.each([
    ['light', 1280],
    ['dark', 360],
  ])('has nothing serious for axe in the %s scheme at %i px', async (colorScheme, width) => {
    const { url, list } = await serveSite();
    const page = await openPage({ colorScheme, viewport: { width, height: 800 } });
    await page.addInitScript(axe.source);
    for (const path of ['clay/', 'seed-20/', list, 'tags/']) {
      await page.goto(url + path);
      if (width < 960 && path === 'seed-20/') await page.getByRole('button', { name: 'Menu' }).click();
      const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }));
      const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
      expect
        .soft(
          serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
          path,
        )
        .toEqual([]);
    }
  });
});
