import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadProject } from '../../src/config/load-project.ts';
import { Engine } from '../../src/engine/engine.ts';
import { readFolder, scratchFolder, tid, writeFiles } from '../support/scratch.ts';
import { buildFolder, buildSite } from '../support/site.ts';

const plugin = (name: string, notes: Record<string, object>) =>
  JSON.stringify([
    {
      title: `$:/plugins/${name}`,
      type: 'application/json',
      'plugin-type': 'plugin',
      text: JSON.stringify({ tiddlers: notes }),
    },
  ]);

const WIKI = {
  'content/book.json': plugin('book', {
    One: { text: 'Dig. <$list filter="[all[shadows]tag[One]]"/> {{Plan}} {{Diary}}' },
    Two: { text: 'Sow. <$text text={{{ [[Two]is[shadow]!is[tiddler]then[shadow]] }}}/>', tags: 'One' },
    Plan: { text: 'unfinished', tags: 'One', draft: 'yes' },
    Diary: { text: 'personal', tags: 'One Mine' },
    Menu: { text: 'In the tree.', tags: 'Contents' },
    start: { text: 'Older.', created: '20000101000000000' },
    Spare: { text: 'Linked from nowhere.' },
  }),
  'content/tool.json': plugin('tool', { Manual: { text: 'See [[Options]].' }, Options: { text: 'See [[Manual]].' } }),
  'content/home.tid': tid({ title: '$:/DefaultTiddlers' }, 'One'),
  'content/tab.tid': tid({ title: '$:/tab', tags: '$:/tags/SideBar' }, '<<toc Contents>>'),
  'content/start.tid': tid({ title: 'Start' }, '[[start]]'),
};
const titlesOf = ({ report }) => report.pages.map(({ title }) => title).sort();

test('a note in a plugin has a page when the home page, the navigation or a page leads to it', async () => {
  const site = await buildSite(WIKI, { publish: '[!tag[Mine]]' });
  expect(titlesOf(site)).toEqual(['Menu', 'One', 'Start', 'Two', 'start']);
  expect(site.files['index.html']).toContain('Dig.');
  expect(site.body('Two')).toBe('<p>Sow. shadow</p>');
  expect(site.pageOf('Start')?.url).toBe('/start/');
  expect(Object.values(site.files).join()).not.toMatch(/unfinished|personal|Diary|Plan\b|Manual|Spare/);
});

test.each([
  ["['$:/plugins/tool']", ['Diary', 'Manual', 'Menu', 'One', 'Options', 'Start', 'Two', 'start']],
  ['false', ['Start']],
])('pluginPages: %s', async (value, titles) => {
  const site = await buildSite({ ...WIKI, 'site.config.js': `export default { pluginPages: ${value} };` });
  expect(titlesOf(site)).toEqual(titles);
});

test("the wiki's own tiddler wins, and a disabled plugin has no pages", async () => {
  const site = await buildSite({
    ...WIKI,
    'content/one.tid': tid({ title: 'One' }, 'Mine. [[Manual]]'),
    'content/off.tid': tid({ title: '$:/config/Plugins/Disabled/$:/plugins/tool' }, 'yes'),
  });
  expect(titlesOf(site)).toEqual(['Menu', 'One', 'Start', 'start']);
  expect(site.body('One')).toContain('Mine.');
});

test('of the system titles, only linked documentation has a page', async () => {
  const titles = ['doc/Use', 'doc/Spare', 'config', 'readme'].map((name) => `$:/plugins/own/${name}`);
  const site = await buildSite({
    'content/own.json': plugin('own', Object.fromEntries(titles.map((title) => [title, { text: 'Words.' }]))),
    'content/start.tid': tid({ title: 'Start' }, `[[${titles[0]}]] [[${titles[2]}]] [[${titles[3]}]]`),
  });
  expect(titlesOf(site)).toEqual(['$:/plugins/own/doc/Use', 'Start']);
});

test('a module with an ordinary title has a page once a page links to it, and still runs', async () => {
  const macro = (title: string, name: string) =>
    tid(
      { title, type: 'application/javascript', 'module-type': 'macro' },
      `exports.name = "${name}"; exports.params = []; exports.run = () => "ran";`,
    );
  const site = await buildSite({
    'content/tiddlywiki.info': '{}',
    'content/tiddlers/a.tid': macro('example.js', 'example'),
    'content/tiddlers/b.tid': macro('other.js', 'other'),
    'content/tiddlers/start.tid': tid({ title: 'Start' }, '<<example>> [[example.js]]'),
  });
  expect(titlesOf(site)).toEqual(['Start', 'example.js']);
  expect(site.body('Start')).toMatch(/ran <a href="[^"]*example/);
});

test('pages come and go with their links, as in a clean build', async () => {
  const cwd = scratchFolder(WIKI);
  const engine = new Engine(await loadProject({ cwd, search: false, cache: false }));
  await engine.build({});
  for (const [step, text] of [
    '[[Manual]]',
    '[[Manual]] [[Spare]] [[start]]',
    '[[Manual]] [[start]] [[Spare]]',
    'None.',
  ].entries()) {
    writeFiles(cwd, { 'content/start.tid': tid({ title: 'Start' }, text) });
    await engine.build({ changed: new Set([join(cwd, 'content/start.tid')]) });
    const clean = await buildFolder(cwd, { out: `clean${step}`, cache: false });
    expect(titlesOf(clean).includes('Options')).toBe(text !== 'None.');
    expect(readFolder(join(cwd, 'dist'))).toEqual(clean.files);
  }
});
