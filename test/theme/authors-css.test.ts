import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { describeInBrowser, openPage, serveFolder } from '../support/browser.ts';
import { tid } from '../support/scratch.ts';
import { buildSite } from '../support/site.ts';

const CSS = 'details, DETAILS > summary { top: 7px } [title="a summary"] { top: 8px }';
const OWN = '<details><summary>Own</summary><b title="a summary">text</b></details>';

describeInBrowser("a wiki's rules for details and summary", () => {
  test.each([
    ['TW5', { title: '$:/css', tags: '$:/tags/Stylesheet', type: 'text/css' }, {}, `<<tabs "Moss">>\n\n${OWN}`],
    ['Classic', { title: 'StyleSheet' }, { type: 'text/x-tiddlywiki' }, `<<slider s Moss More>><html>${OWN}</html>`],
  ])('reach its own, and not the tabs and sliders of %s', async (_name, sheet, fields, text) => {
    const { cwd } = await buildSite({
      'content/notes/css.tid': tid(sheet, CSS),
      'content/notes/moss.tid': tid({ title: 'Moss', ...fields }, 'Soft.'),
      'content/notes/note.tid': tid({ title: 'Note', ...fields }, text),
    });
    const server = await serveFolder(join(cwd, 'dist'));
    onTestFinished(server.close);
    const page = await openPage();
    await page.goto(`${server.url}note/`);
    const tops = await page
      .locator('.tp-prose :is(details, summary, b)')
      .evaluateAll((all) => all.map((element) => getComputedStyle(element).top));
    expect(tops).toEqual(['auto', 'auto', '7px', '7px', '8px']);
  });
});
