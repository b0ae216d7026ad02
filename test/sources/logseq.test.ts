import { expect, test } from 'vitest';
import { buildSite } from '../support/site.ts';
import { readFiles } from './support.ts';

const ID = 'id:: 634fae2e-edab-42e0-8385-59df3fc3da0e';

test("a page's first lines are its fields", async () => {
  const { byTitle } = await readFiles({
    'pages/beans.md':
      'title:: Broad beans\nalias:: Fava, [[Field beans]]\ntags:: #crop, [[a, b]], to sow\npublic:: false\ntype:: [[Plant]]\n\n- Sow',
    'pages/b.md': '- title:: Peas\n  tags:: crop\n- Sow',
  });
  expect(byTitle['Broad beans']).toMatchObject({
    tags: ['crop', 'a, b', 'to sow'],
    fields: { alias: 'Fava [[Field beans]]', public: 'false', 'note.type': 'Plant' },
    text: '**type:** [[Plant]]\n\n- Sow',
    origin: { textLine: 5 },
  });
  expect(byTitle.Peas).toMatchObject({ tags: ['crop'], text: '- Sow' });
});

test("Logseq's own block properties and time logs are dropped, but not from code", async () => {
  const code = `- \`\`\`\n  ${ID}\n  \`\`\``;
  const log = '  :LOGBOOK:\n  CLOCK: [2021-09-01 Wed 15:15]\n  :END:';
  const { byTitle } = await readFiles({ 'a.md': `- One\n  ${ID}\n  collapsed:: true\n  qty:: 3\n${log}\n${code}` });
  expect(byTitle.a.text).toBe(`- One  \n  **qty:** 3\n${code}`);
});

test('names and aliases answer links, at the addresses that the file names give', async () => {
  const { pageOf, body, report } = await buildSite({
    'content/pages/Garden___Tools.md': 'alias:: Shed\n\n- Spade',
    'content/pages/Why%3F.md': '- Because',
    'content/pages/old.md': 'title:: New\n\n- [[Garden/Tools]] [[shed]] [[Why?]]',
  });
  expect(['Garden/Tools', 'Why?', 'New'].map((title) => pageOf(title)?.file)).toEqual([
    'garden-tools/index.html',
    'why-3f/index.html',
    'old/index.html',
  ]);
  expect(body('New').match(/href="[^"]*"/g)).toEqual([
    'href="/garden-tools/"',
    'href="/garden-tools/"',
    'href="/why-3f/"',
  ]);
  expect(report.diagnostics.filter(({ file }) => file?.endsWith('.md'))).toEqual([]);
});

test("Dataview's lines stay as they are, and so do other notes' names", async () => {
  const text = 'title:: Dune\nid:: 12\npublic:: false\n\nA long book.';
  const { byTitle, titles } = await readFiles({ 'Book.md': text, 'a___b.md': 'Prose.', 'List.md': 'mood:: good\n- a' });
  expect(titles).toEqual(['Book', 'List', 'a___b']);
  expect([byTitle.Book.text, byTitle.Book.fields, byTitle.List.text]).toEqual([
    text,
    { public: 'false' },
    'mood:: good\n- a',
  ]);
});

test('the blocks under a heading without a bullet are a list, not code', async () => {
  const { byTitle } = await readFiles({ 'pages/a.md': '## Tools\n\t- Spade\n\t\t- Sharp\n- Next\n\t- Inner' });
  expect(byTitle.a.text).toBe('## Tools\n- Spade\n\t- Sharp\n- Next\n\t- Inner');
});
