import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SourceReader } from '../../src/sources/source-reader.ts';
import { type Files, scratchFolder, tid, writeFiles } from '../support/scratch.ts';
import { buildFolder, buildSite } from '../support/site.ts';
import { describeSources, projectAt, readFiles } from './support.ts';

const RECIPE = 'wiki/build/index.html.recipe';
const bags = { main: RECIPE };
const cook = (recipe: string, files: Files = {}, options = {}) =>
  readFiles({ [RECIPE]: recipe, ...files }, { bags, ...options });

test('a recipe brings the tiddlers that it and its recipes name, and nothing else', async () => {
  const { byTitle, titles, problems } = await cook(
    '# tiddler: gone.tid\r\ntemplate: page.html\r\njs: core.js\r\nrecipe: ../content/split.recipe\r\ntiddler: New fern.tid title="Fern"\r\n',
    {
      'wiki/content/split.recipe': `tiddler: Old%20fern.tid\ntiddler: Old%20moss.tiddler tags+="green [[low plants]]"
tiddler: Tool.js\ntiddler: Bare.js More.js tags="systemConfig"\ntiddler: many/*.tid\ntiddler: all.html#A%20C
shadow: Menu.tid\nshadow: many/one.tid`,
      'wiki/build/New fern.tid': tid({ title: 'Other' }, 'new'),
      'wiki/content/Old%20fern.tid': tid({ title: 'Fern' }, 'old'),
      'wiki/content/Unnamed.tid': tid({ title: 'Unnamed' }),
      'wiki/content/Old moss.tiddler': '<div title="Moss" tags="soft">\n<pre>a &amp; b</pre>\n</div>',
      'wiki/content/Tool.js': '//# a note to self\nrun();\n',
      'wiki/content/Tool.js.meta': 'title: ToolPlugin\ntags: systemConfig\n',
      'wiki/content/Tool.js.deps': 'tiddler: Needed.tid',
      'wiki/content/Needed.tid': 'tags: x\n\nText',
      'wiki/content/Bare.js': 'a();\n',
      'wiki/content/More.js': 'b();\n',
      'wiki/content/many/one.tid': tid({ title: 'One' }),
      'wiki/content/all.html': `<div id="storeArea">${['A', 'B', 'C'].map((title) => `<div title="${title}"><pre></pre></div>`).join('')}</div>`,
      'wiki/content/Menu.tid': tid({ title: 'Menu' }),
    },
  );
  expect(problems).toEqual([]);
  expect(titles).toEqual(['A', 'Bare', 'C', 'Fern', 'Menu', 'Moss', 'Needed', 'One', 'ToolPlugin']);
  expect(byTitle).toMatchObject({
    Fern: { text: 'new' },
    Moss: { text: 'a & b', tags: ['soft', 'green', 'low plants'] },
    ToolPlugin: { text: 'run();\n', tags: ['systemConfig'] },
    Bare: { text: 'a();\nb();\n', tags: ['systemConfig'] },
    Menu: { tags: ['excludeLists'] },
    One: { tags: [] },
  });
});

test('what is missing, circular, hidden or elsewhere is told with its line', async () => {
  const lines = ['gone.tid', '.env', 'https://example.invalid/a.tid', '$ROOT/a.tid', '../../../outside.tid'];
  const { titles, problems } = await cook(
    `${lines.map((path) => `tiddler: ${path}\n`).join('')}recipe: index.html.recipe`,
    { 'wiki/build/.env': 'title: Keys' },
  );
  expect(titles).toEqual([]);
  expect(problems.map((problem) => problem.replace(RECIPE, '')).sort()).toEqual([
    'error missing-source :1',
    'error recipe-cycle :6',
    ...[2, 3, 4, 5].map((line) => `warning outside-file :${line}`),
  ]);
});

test('an untrusted recipe reads only its own folder', async () => {
  const files = { 'wiki/build/a.tid': 'title: A', 'wiki/b.tid': 'title: B' };
  const { titles, problems } = await cook('tiddler: a.tid\ntiddler: ../b.tid', files, { safe: true });
  expect([titles, problems]).toEqual([['A'], [`warning outside-file ${RECIPE}:2`]]);
});

test('each file that a recipe names is watched, even before it exists', async () => {
  const root = scratchFolder({ [RECIPE]: 'recipe: ../more.recipe', 'wiki/more.recipe': 'tiddler: a.tid' });
  const reader = new SourceReader(projectAt(root, { bags }));
  let sources = describeSources(await reader.read());
  const edits = { 'wiki/a.tid': 'title: A', 'wiki/a.tid.meta': 'title: B', 'wiki/more.recipe': '' };
  const titles = [];
  for (const [path, text] of Object.entries(edits)) {
    expect(sources.watched).toContain(join(root, path));
    writeFiles(root, { [path]: text });
    sources = describeSources(await reader.read(new Set([join(root, path)])));
    titles.push(sources.titles);
  }
  expect(titles).toEqual([['A'], ['B'], []]);
});

test('a site is built from a recipe, and a second build sees an edit beside its folder', async () => {
  const files = { [RECIPE]: 'tiddler: ../a.tid', 'wiki/a.tid': tid({ title: 'A' }, '{{{old}}}') };
  const { cwd, body } = await buildSite(files, { source: RECIPE });
  expect(body('A')).toContain('<code>old</code>');
  writeFiles(cwd, { 'wiki/a.tid': tid({ title: 'A' }, 'newer') });
  expect((await buildFolder(cwd, { source: RECIPE })).body('A')).toContain('newer');
});
