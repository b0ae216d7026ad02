import { describe, expect, test } from 'vitest';
import { translations } from '../../themes/default/translations/index.ts';
import { words } from '../../themes/default/words.ts';
import { tid } from '../support/scratch.ts';
import { buildSite } from '../support/site.ts';

const headingsIn = (page: string) =>
  Array.from(page.matchAll(/<h([12])[^>]*>(.*?)<\/h/g), ([, level, text]) => level + text);

describe('a display title', () => {
  const NOTES = {
    'content/index.md': '# Plant Handbook\n\nWelcome.',
    'content/cli.md':
      '---\ntags: x\ndate: 2024-01-01\n---\n# Using the *command* line\n\nSee [[start]].\n\n# More\n\n## Flags',
    'content/start.md': '---\ntags: x\n---\n# Getting started\n\n[Top](cli.md#using-the-command-line)',
    'content/named.md': '---\ntitle: Named\n---\n# Other',
  };

  test("is a note's opening heading wherever a reader sees a name, and moves no address", async () => {
    const { page, files, pageOf } = await buildSite(NOTES);
    expect(pageOf('cli').url).toBe('/cli/');
    expect(page('cli')).toContain('<title>Using the command line · Plant Handbook</title>');
    expect(page('start')).toMatch(/tp-graph.*<title>Using the command line<.*tp-backlinks.*>Using the command line</s);
    expect(page('start')).toContain('<a href="/cli/" data-tiddler="cli">Top</a>');
    for (const list of ['pages', 'tags/x']) {
      expect(files[`${list}/index.html`]).toMatch(/<main.*>Getting started<.*>Using the command line</s);
    }
    expect(JSON.parse(files['feed.json']).items[0].title).toBe('Using the command line');
  });

  test("is the page's only h1, and the home page does not repeat it", async () => {
    const { page, files } = await buildSite(NOTES);
    expect(headingsIn(page('cli')).slice(0, 2)).toEqual(['1Using the command line', '2More']);
    expect(page('cli')).toMatch(/<h3 id="flags">/);
    expect(headingsIn(page('Named'))).toEqual(['1Named', '2Other']);
    expect(headingsIn(files['index.html']).filter((text) => /Handbook|index|^1/.test(text))).toEqual([
      '1Plant Handbook',
    ]);
  });
});

describe('properties', () => {
  const NOTES = {
    'content/Walk.md': `---\ndistance: 7 <km>\nregion: "[[coast]]"\ntype: hike\nsecret: hush
with: ["[[Coast|the sea]]", old friends]\nmap: https://example.org/m\n---\n`,
    'content/Coast.md': 'Sand.',
  };

  test('are not shown unless named, and a page that is blank for that gets a notice', async () => {
    const { report, files } = await buildSite(NOTES);
    expect(JSON.stringify(files)).not.toContain('hush');
    expect(report.diagnostics).toMatchObject([
      { severity: 'notice', file: 'content/Walk.md', hint: expect.stringContaining('properties: ["distance"') },
    ]);
  });

  test('stand in a table, whose links are links and backlinks', async () => {
    const config = `export default { properties: ['region', 'distance', 'type', 'with', 'map', 'absent'] }`;
    const { body, page, files, report } = await buildSite({ ...NOTES, 'site.config.ts': config });
    expect(body('Walk').match(/(?<=<td>).*?(?=<\/td>)/g)).toEqual([
      '<a href="/coast/" data-tiddler="Coast">coast</a>',
      '7 &lt;km&gt;',
      'hike',
      '<a href="/coast/" data-tiddler="Coast">the sea</a>, old friends',
      '<a href="https://example.org/m">https://example.org/m</a>',
    ]);
    expect(page('Coast')).toMatch(/tp-backlinks.*>Walk</s);
    expect(body('Coast')).toBe('<p>Sand.</p>\n');
    expect(JSON.stringify(files)).not.toContain('hush');
    expect(report.diagnostics).toEqual([]);
  });

  test('an embedded base or canvas is a warning, and its file stays out', async () => {
    const { report, files } = await buildSite({
      'content/a.md': '![[Walks.base#View]]\n\n![[Map.canvas]]',
      'content/Walks.base': 'views: hush',
      'content/Map.canvas': '{ "nodes": "hush" }',
    });
    const found = report.diagnostics.filter(({ file }) => file === 'content/a.md');
    expect(found).toMatchObject([
      { code: 'base-not-shown', line: 1 },
      { code: 'canvas-not-shown', line: 3 },
    ]);
    expect(JSON.stringify(files)).not.toContain('hush');
  });
});

test("nested tags list under their parents, but a slash in a wiki's tag is only a slash", async () => {
  const { files } = await buildSite({
    'content/a.md': '---\ntags: [plants/ferns/tall, plants/moss]\n---\n',
    'content/b.tid': tid({ title: 'b', tags: 'TCP/IP' }),
  });
  expect(files['tags/plants/index.html']).toMatch(/<main.*>plants\/ferns<.*>plants\/moss<.*href="\/a\/"/s);
  expect(files['tags/plants/feed.atom']).toContain('<title>a</title>');
  expect(files['tags/index.html']).toMatch(/<h2>plants<\/h2>.*plants <small>1<.*plants\/ferns\/tall/s);
  expect(files['tags/tcp/index.html']).toBeUndefined();
});

test('index pages do not crowd real neighbours out of the backlinks or the graph', async () => {
  const notes = Array.from({ length: 20 }, (_, n) => `note${n}`);
  const { page } = await buildSite({
    ...Object.fromEntries(notes.map((name) => [`content/${name}.md`, ''])),
    ...Object.fromEntries(
      notes.map((name) => [`content/all-${name}.md`, notes.map((other) => `[[${other}]]`).join(' ')]),
    ),
    'content/zebra.md': '[[note0]]',
  });
  expect(/tp-backlinks.*?<a href="([^"]*)"/.exec(page('note0'))[1]).toBe('/zebra/');
  expect(/tp-graph.*?<a href="([^"]*)"/.exec(page('note0'))[1]).toBe('/zebra/');
});

describe("the theme's words", () => {
  test.each([
    ['de-AT', 'Alle Seiten'],
    ['pt-BR', 'Todas as páginas'],
    ['zh', '所有页面'],
    ['zh-TW', '所有頁面'],
    ['zh-Hans-HK', '所有页面'],
    ['sw', 'All pages'],
  ])('follow the language %s', async (language, heading) => {
    const { files } = await buildSite({ 'content/a.md': '' }, { language });
    expect(files['pages/index.html']).toMatch(new RegExp(`<html lang="${language}".*<h1>${heading}</h1>`, 's'));
  });

  test("give way to a theme's and the config's own", async () => {
    const { page } = await buildSite({
      'site.config.ts': `export default { language: 'fr', strings: { home: 'Chez moi' }, theme: { words: { tags: 'Topics' } } }`,
      'content/a.md': '',
    });
    expect(page('a')).toMatch(/Chez moi.*Toutes les pages.*Topics/s);
  });

  test.each(Object.entries(translations))('have the same blanks in %s', (_language, translated) => {
    const blanksOf = (all) => Object.entries<string>(all).map(([key, word]) => [key, word.match(/\{\w+\}/g)]);
    expect(blanksOf(translated)).toEqual(blanksOf(words));
  });
});
