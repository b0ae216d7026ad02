import { expect, test } from 'vitest';
import { runCommand } from '../support/command.ts';
import { scratchFolder, tid } from '../support/scratch.ts';

const SITE = {
  'site.config.ts': `export default {
    bags: {
      base: 'base',
      notes: { source: 'notes', description: 'Our notes' },
      team: { source: 'team', policy: { read: ['R:staff'], accept: ['NONE'] } },
    },
    recipes: {
      site: { bags: ['base', ['notes', 'select=tag:!secret'], 'team'] },
      handbook: { bags: ['base', 'team'], path: 'staff', as: { name: 'editor', roles: ['staff'] } },
    },
    plugins: [{ name: 'hello', macros: { greet: () => 'Hello' }, css: 'b {}' }],
  };`,
  'base/home.tid': tid({ title: 'Home' }),
  'base/menu.tid': tid({ title: 'MainMenu' }),
  'notes/home.tid': tid({ title: 'Home', tags: 'intro' }),
  'notes/bell.json': JSON.stringify([{ title: 'Red \u001b[31m' }]),
  'notes/diary.tid': tid({ title: 'Diary', tags: 'secret' }),
  'team/home.tid': tid({ title: 'Home' }),
};

const list = (...args: string[]) => runCommand(['list', ...args], { cwd: scratchFolder(SITE) });

test("shows a recipe's tiddlers with their bags, as text that cannot drive the terminal", async () => {
  const { status, stdout, stderr } = await list();
  expect([status, stdout]).toEqual([0, 'Home\tnotes\nMainMenu\tbase\tsystem\nRed \\u001b[31m\tnotes\n']);
  expect(stderr).toContain('Bags that GUEST cannot read: team. Other recipes: handbook.');
});

test('takes a recipe and a filter', async () => {
  expect((await list('--recipe', 'handbook', '--filter', 'select=title:Home')).stdout).toBe('Home\tteam\tuntrusted\n');
});

test('--why tells the fate of every copy, and where a new one would go', async () => {
  expect((await list('--why', 'Home')).stdout.split('\n')).toEqual([
    'In the recipe "site", "Home" is published as a page.',
    '  notes (notes/home.tid): wins',
    '  base (base/home.tid): hidden by the copy in "notes"',
    '  team (team/home.tid): left out: GUEST cannot read the bag (read: R:staff)',
    'A new tiddler of this title, with no tags or fields, would go to the bag "team".',
    '',
  ]);
});

test.each([
  [['--why', 'Diary'], /not published.*\n.*filter select=tag:!secret/],
  [['--why', 'Home', '--publish', 'select=tag:x'], /not published: it fails the publish filter select=tag:x/],
  [['--why', 'Dairy'], /no bag holds it.*\n.*Did you mean "Diary"/],
  [['--bags'], /^notes\t3 tiddlers\tclassic\tread: everyone\taccept: everyone\tOur notes$/m],
  [['--recipes'], /^ {2}team\t\tunreadable\nhandbook\t\/staff\/\t1 page\tas editor R:staff$/m],
  [['--plugins'], /^hello\n {2}macros\tgreet\n {2}css\tyes\n$/],
])('%j', async (args, expected) => {
  expect((await list(...args)).stdout).toMatch(expected);
});

test.each([
  [['--recipe', 'handbok'], 'Did you mean "handbook"?'],
  [['--filter', 'select=tag'], 'ATTRIBUTE:VALUE'],
])('%j is wrong usage', async (args, message) => {
  expect(await list(...args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});

test("--plugins also shows a Classic wiki's plugins, and runs none under --safe", async () => {
  const cwd = scratchFolder({
    'a.tid': tid({ title: 'A', tags: 'systemConfig' }, 'config.macros.one = { handler() {} };'),
    'b.tid': tid({ title: 'B', tags: 'systemConfig' }, 'story.closeAllDoors();'),
  });
  expect(await runCommand(['list', '.', '--plugins'], { cwd })).toMatchObject({
    status: 0,
    stdout: 'A\tsystemConfig\n  macros\tone\nB\tsystemConfig\n',
    stderr: expect.stringMatching(/b\.tid:4: warning: .*story\.closeAllDoors/),
  });
  expect(await runCommand(['list', '.', '--plugins', '--safe'], { cwd })).toMatchObject({ status: 0, stdout: '' });
});

test('--plugins needs no content', async () => {
  const cwd = scratchFolder({ 'plugins/a.js': "export default { name: 'a' };" });
  expect(await runCommand(['list', '--plugins'], { cwd })).toEqual({ status: 0, stdout: 'a\n', stderr: '' });
});

test("a mistake in a recipe is told with its line, in the config or in a store's file", async () => {
  const cwd = scratchFolder({
    'site.config.ts': `export default {
      recipes: {
        first: [['notes', 'selct=tag:a']],
        second: ['{{ team }}'],
        third: { bags: ['notes'], publish: 'limit=many' },
      },
    };`,
    'content/notes/a.tid': tid({ title: 'A' }),
    'store/bags/notes/policy': '{}',
    'store/bags/notes/tiddlers/A/1': 'modifier: a\n\n',
    'store/recipes/default': 'desc: \npolicy: {}\n\n/bags/notes/tiddlers?select=tag\n',
  });
  const placesIn = async (...args) => (await runCommand(['list', ...args], { cwd })).stderr.match(/^\S+(?=: error)/gm);
  expect((await placesIn()).sort()).toEqual(['site.config.ts:3', 'site.config.ts:4', 'site.config.ts:5']);
  expect(await placesIn('store')).toEqual(['recipes/default:4']);
});

test("says why a store's recipe is left out, when it is asked for", async () => {
  const cwd = scratchFolder({
    'store/bags/notes/policy': '{}',
    'store/bags/notes/tiddlers/Fern/1': 'tags: plants\n\nFronds',
    'store/recipes/open': 'desc: \npolicy: {}\n\n/bags/notes/tiddlers',
    'store/recipes/staff': 'desc: \npolicy: {"read": ["R:staff"]}\n\n/bags/notes/tiddlers',
  });
  const { status, stderr } = await runCommand(['list', 'store', '--recipe', 'staff'], { cwd });
  expect(stderr).toContain('error: The recipe "staff" is left out: GUEST may not read it.');
  expect(status).toBe(1);
});
