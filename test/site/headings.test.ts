import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { renderWikitext } from '../../src/index.ts';
import { describeInBrowser, openPage, serveFolder } from '../support/browser.ts';
import { tid } from '../support/scratch.ts';
import { buildSite } from '../support/site.ts';

const headingsIn = (html: string) =>
  Array.from(html.matchAll(/<(h\d)[^>]*?(?: id="([^"]*)"[^>]*)?>[^<]*<\/\1>/g), ([, tag, id]) =>
    id ? `${tag}#${id}` : tag,
  );
const TEXTS = [
  ['text/vnd.tiddlywiki', 'Text\n\n! Care\n\n!! Water'],
  ['text/x-tiddlywiki', 'Text\n!Care\n!!Water'],
  ['text/x-wikklytext', 'Text\n!Care\n!!Water'],
  ['text/markdown', 'Text\n\n# Care\n\n## Water'],
  ['text/html', '<h1>Care</h1><h2>Water</h2>'],
];

test.each(TEXTS)('a page of %s has one h1, and a fragment keeps its own', async (type, text) => {
  const { page, body } = await buildSite({ 'content/a.tid': tid({ title: 'Fern', type }, text) });
  expect(page('Fern').match(/<h1/g)).toHaveLength(1);
  expect(headingsIn(body('Fern'))).toEqual(['h2#care', 'h3#water']);
  expect(headingsIn((await renderWikitext(text, { type })).html)).toEqual(['h1#care', 'h2#water']);
});

test('a repeated title moves no other heading, and a menu brings no h1', async () => {
  const { page, body } = await buildSite({
    'content/a.tid': tid({ title: 'MyFern' }, '!My fern\n!!Water\n{{{<h1>}}}'),
    'content/menu.tid': tid({ title: 'MainMenu' }, '!Plants\n[[MyFern]]'),
  });
  expect(page('MyFern').match(/<h1>[^<]*/g)).toEqual(['<h1>My fern']);
  expect(headingsIn(body('MyFern'))).toEqual(['h2#my-fern', 'h2#water']);
});

describeInBrowser("a wiki's rules for headings", () => {
  test('go by the level as written', async () => {
    const { cwd } = await buildSite({
      'content/css.tid': tid(
        { title: '$:/css', tags: '$:/tags/Stylesheet' },
        'h1 { top: 1px } h2 { top: 2px } h6 { top: 6px }',
      ),
      'content/a.tid': tid({ title: 'Moved' }, '<style>h5 { top: 5px }</style>\n\n! A\n\n!! B\n\n!!!!! C\n\n!!!!!! D'),
      'content/b.tid': tid({ title: 'Kept' }, '!! B'),
    });
    const server = await serveFolder(join(cwd, 'dist'));
    onTestFinished(server.close);
    const page = await openPage();
    const tops = [];
    for (const path of ['moved/', 'kept/']) {
      await page.goto(server.url + path);
      tops.push(await page.locator('.tp-prose [id]').evaluateAll((all) => all.map((one) => getComputedStyle(one).top)));
    }
    expect(tops).toEqual([['1px', '2px', '5px', '6px'], ['2px']]);
  });
});
