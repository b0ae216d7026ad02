import { describe, expect, test } from 'vitest';
import type { Tiddler } from '../../src/index.ts';
import { bag, note, recipe, select } from './support.ts';

const draft = { fields: { draft: 'yes' } };
const image = (title: string, rest: Partial<Tiddler> = {}) => note(title, { type: 'image/png', ...rest });

describe('roles', () => {
  test('in a TW5 bag', () => {
    const tiddlers = [
      note('MainMenu'),
      note('Aside', { fields: { unlisted: 'true' } }),
      note('$:/macros'),
      note('Plugin', { type: 'application/json', fields: { 'plugin-type': 'plugin' } }),
      note('About modules', { fields: { 'module-type': 'widget' } }),
      note('$:/icon', { type: 'image/svg+xml' }),
      note('table.csv', { type: 'text/csv', stored: { path: '/table.csv', size: 1, digest: 'a' } }),
    ];
    expect(select([bag('a', tiddlers)]).roles).toEqual({
      MainMenu: 'page',
      Aside: 'unlisted',
      '$:/macros': 'system',
      Plugin: 'system',
      'About modules': 'page',
      '$:/icon': 'attachment',
      'table.csv': 'attachment',
    });
  });

  test('in a Classic bag', () => {
    const tiddlers = [
      note('MainMenu'),
      note('SiteTitle', { type: 'text/markdown' }),
      note('Plugin', { tags: ['systemConfig'] }),
      note('Part', { tags: ['excludeLists'] }),
    ];
    const { roles, tiddlers: chosen } = select([bag('a', tiddlers, { wikitext: 'classic' })]);
    expect(roles).toEqual({ MainMenu: 'system', SiteTitle: 'page', Plugin: 'system', Part: 'system' });
    expect(chosen[0]).toMatchObject({ type: 'text/x-tiddlywiki', bag: 'a', wikitext: 'classic', trusted: true });
  });

  test.each(['systemConfig', 'excludeLists'])('the tag %s also withholds the page in a TW5 bag', (tag) => {
    expect(select([bag('a', [note('Part', { tags: [tag] })])]).roles).toEqual({ Part: 'system' });
  });
});

describe('drafts', () => {
  const drafts = [
    note('A', { fields: { draft: 'true' } }),
    note('B', { fields: { Draft: ' Yes' } }),
    note('C', { fields: { 'draft.of': 'X' } }),
    note("Draft of 'It's'"),
    note("Draft 2 of '$:/x' by me"),
    note('$:/unfinished', draft),
    image('sketch.png', draft),
  ];
  const others = [note('Draft of a plan'), note('No', { fields: { draft: 'false' }, tags: ['draft'] })];

  test('are left out unless asked for', () => {
    expect(select([bag('a', [...drafts, ...others])]).titles).toEqual(['Draft of a plan', 'No']);
    expect(select([bag('a', drafts)], { drafts: true }).titles).toHaveLength(drafts.length);
  });

  test('hide no earlier copy, and use up no limit', () => {
    const bags = [bag('a', [note('Home')]), bag('b', [note('Home', draft), note('News')])];
    expect(select(bags, { recipes: [recipe(['a', ['b', 'limit=1']])] }).bags).toEqual({ Home: 'a', News: 'b' });
  });
});

test("an editor's saved state is never there, even with drafts", () => {
  const state =
    `StoryList StoryList-2 HistoryList Import state/tab temp/search trashbin/Old status/UserName GitHub/Username
    config/OriginalTiddlerPaths`.split(/\s+/);
  const tw5 = bag(
    'a',
    [...state, 'Important', 'statement'].map((name) => note(`$:/${name}`)),
  );
  const trashed = note('Old', { tags: ['Trash', 'excludeLists'] });
  const classic = bag('b', [note('SystemSettings'), note('UploadLog'), trashed], { wikitext: 'classic' });
  expect(select([tw5, classic], { drafts: true }).titles).toEqual(['$:/Important', '$:/statement']);
});

describe('publish', () => {
  const support = [
    note('$:/template', { tags: ['mine'] }),
    note('Macros', { tags: ['$:/tags/Macro'] }),
    image('logo.png', { tags: ['excludeLists'] }),
  ];
  const content = [note('Open', { tags: ['Public'] }), note('Closed'), note('Todo', { tags: ['$:/tags/SideBar'] })];

  test.each(['[tag[Public]]', 'select=tag:Public', ({ tags }: Tiddler) => tags.includes('Public')])(
    '%s narrows the content and keeps what it relies on',
    (filter) => {
      expect(select([bag('a', [...support, ...content])], { publish: [filter] }).roles).toEqual({
        '$:/template': 'system',
        Macros: 'system',
        'logo.png': 'attachment',
        Open: 'page',
      });
    },
  );

  test.each(['[!tag[Private]]', 'select=tag:!Private;select=tag:!excludeLists'])(
    '%s turns away a system tiddler or attachment that is marked private',
    (filter) => {
      const marked = [note('$:/diary', { tags: ['Private'] }), image('scan.png', { tags: ['Private'] })];
      const { titles } = select([bag('a', [...support, ...marked])], { publish: [filter] });
      expect(titles).toEqual(['$:/template', 'Macros', 'logo.png']);
    },
  );

  test("the recipe's and the site's both apply, and a limit counts pages", () => {
    const tiddlers = [note('$:/a'), note('A'), note('B', { tags: ['x'] }), note('C', { tags: ['x'] })];
    const options = { recipes: [recipe(['a'], { publish: 'limit=2' })], publish: ['select=tag:x'] };
    expect(select([bag('a', tiddlers)], options).titles).toEqual(['$:/a', 'B']);
  });

  test('a title whose winning copy fails is not published from an earlier bag', () => {
    const bags = [bag('a', [note('Home', { tags: ['Public'] })]), bag('b', [note('Home')])];
    expect(select(bags, { publish: ['select=tag:Public'] }).titles).toEqual([]);
  });

  test('one that no page passes gets a warning', () => {
    expect(select([bag('a', content)], { publish: ['select=tag:public'] }).diagnostics).toMatchObject([
      { severity: 'warning' },
      { severity: 'notice', code: 'tag-near-miss' },
    ]);
  });

  test('a bad one fails the build', () => {
    const { selections, diagnostics } = select([bag('a', content)], { publish: ['tag:Public'] });
    expect([selections, diagnostics]).toMatchObject([[], [{ severity: 'error', code: 'bad-filter' }]]);
  });
});

test('a list field does not name what is left out or unlisted', () => {
  const topic = note('Topic', { fields: { list: 'B [[Secret plan]] Unwritten Aside A' } });
  const { tiddlers } = select([
    bag('a', [topic, note('A'), note('B'), note('Secret plan', draft), note('Aside', { fields: { unlisted: 'yes' } })]),
  ]);
  expect(tiddlers[0]?.fields.list).toBe('B Unwritten A');
});

describe('an attachment', () => {
  const attachmentsOf = (...tiddlers: Tiddler[]) =>
    select([bag('a', tiddlers)])
      .tiddlers.filter(({ role }) => role === 'attachment')
      .map(({ title }) => title);
  const at = (file: string) => ({ origin: { file: `content/a/${file}`, path: file } });

  test.each([
    ['my cat.png', '[img[my cat.png]]'],
    ['my cat.png', '![](my%20cat.png)'],
    ['photos/Cat.PNG', '![[cat.png]]'],
    ['$:/files/a_b.png', '![](./files/a\\_b.png)'],
    ['Motovun Jack', '{{Motovun Jack}}'],
    ['写真', 'これは{{写真}}です'],
    ['café.png', '<img src="cafe\u0301.png">'],
    ['a&b.png', '<img src="a&amp;b.png">'],
  ])('%s goes with the draft that says %s, unless a page does too', (title, text) => {
    expect(attachmentsOf(image(title), image('other.png'), note('D', { ...draft, text }))).toEqual(['other.png']);
    expect(attachmentsOf(image(title), note('D', { ...draft, text }), note('P', { text }))).toEqual([title]);
  });

  test('is mentioned by a field too', () => {
    expect(attachmentsOf(image('a.png'), note('D', { fields: { draft: 'yes', image: 'a.png' } }))).toEqual([]);
  });

  test('is not mentioned by a longer name', () => {
    const notes = [note('D', { ...draft, text: 'cat.png' }), note('P', { text: '[img[my cat.png]] bobcat.png' })];
    expect(attachmentsOf(image('cat.png'), image('my cat.png'), ...notes)).toEqual(['my cat.png']);
  });

  test('belongs to the note beside it, when several have one name', () => {
    const images = ['one', 'two'].map((folder) => image(`${folder}/cover.png`, at(`${folder}/cover.png`)));
    const text = '![](cover.png)';
    const notes = [note('D', { ...draft, text, ...at('one/index.md') }), note('P', { text, ...at('two/index.md') })];
    expect(attachmentsOf(...images, ...notes)).toEqual(['two/cover.png']);
  });

  test('takes along the file that it stands for', () => {
    const images = [image('Portrait', { fields: { _canonical_uri: 'files/p.png' } }), image('$:/files/p.png')];
    expect(attachmentsOf(...images, note('D', { ...draft, text: '{{Portrait}}' }))).toEqual([]);
  });

  test('is neither kept nor dropped for having been open in the editor', () => {
    const story = note('$:/StoryList', { fields: { list: 'a.png b.png' } });
    expect(attachmentsOf(image('a.png'), image('b.png'), story, note('D', { ...draft, text: 'a.png' }))).toEqual([
      'b.png',
    ]);
  });

  test('goes with tiddlers that a policy, a line, the recipe or publish leaves out', () => {
    const images = ['1.png', '2.png', '3.png', '4.png', '5.png'].map((title) => image(title));
    const bags = [
      bag('a', [...images, note('Line', { text: '1.png' }), note('Narrowed', { text: '2.png' })]),
      bag('team', [note('Team', { text: '3.png' })], { policy: { read: ['NONE'] } }),
      bag('elsewhere', [note('Elsewhere', { text: '4.png' })]),
    ];
    const recipes = [recipe([['a', 'select=title:!Line'], 'team'], { publish: 'select=title:!Narrowed' })];
    expect(select(bags, { recipes }).titles).toEqual(['5.png']);
  });
});
