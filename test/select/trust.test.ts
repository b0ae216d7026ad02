import { describe, expect, test } from 'vitest';
import {
  InvalidBagError,
  InvalidRecipeError,
  InvalidTiddlerError,
  type Plugin,
  type Tiddler,
} from '../../src/index.ts';
import { bag, note, recipe, select, selectorWith } from './support.ts';

const guests = (tiddlers: Tiddler[], rest = {}) => bag('guests', tiddlers, { policy: { accept: ['NONE'] }, ...rest });
const validating = (validators: Plugin['validators']) => ({ plugins: [{ name: 'rules', validators }] });

test.each([
  [[], ['alice', 'bob', 'nobody']],
  [['NONE'], []],
  [['ANY'], ['alice', 'bob']],
  [['alice'], ['alice']],
  [['R:staff'], ['bob']],
])('accept %j trusts %j', (accept, trusted) => {
  const notes = [note('alice', { modifier: 'alice' }), note('bob', { modifier: 'bob' }), note('nobody')];
  const recipes = [recipe(['a'], { as: { name: 'bob', roles: ['staff'] } })];
  const { tiddlers } = select([bag('a', notes, { policy: { accept } })], { recipes });
  expect(tiddlers.filter((tiddler) => tiddler.trusted).map(({ title }) => title)).toEqual(trusted);
});

describe('an untrusted tiddler', () => {
  test('of XML text is a page that shows it, and never a file', () => {
    const { tiddlers } = select([guests([note('page.xml', { type: 'Application/XML; charset=utf-8' })])]);
    expect(tiddlers).toMatchObject([{ role: 'page', trusted: false }]);
  });

  test.each([
    note('$:/core/ui/ViewTemplate'),
    note('$:/SiteTitle'),
    note('$:/favicon.ico', { type: 'image/png' }),
    note('Plugin', { type: 'application/json', fields: { 'plugin-type': 'plugin' } }),
    note('module.js', { type: 'application/javascript', fields: { 'module-type': 'startup' } }),
    note('Macros', { tags: ['$:/tags/Macro'] }),
    note('Procedures', { tags: ['$:/tags/Global/View'] }),
    note('Styles', { tags: ['$:/tags/Stylesheet'] }),
    note('ClassicPlugin', { tags: ['systemConfig'] }),
    note('StyleSheet'),
    note('drawing.svg', { type: 'image/svg+xml' }),
    note('page.xml', { type: 'Application/XML; charset=utf-8', stored: { path: '/page.xml', size: 1, digest: 'a' } }),
    note('$:/files/page.html', { type: 'text/html', stored: { path: '/page.html', size: 1, digest: 'a' } }),
  ])('cannot be $title', (tiddler) => {
    const origin = { file: 'content/guests/x.tid' };
    const { titles, diagnostics } = select([guests([{ ...tiddler, origin }], { wikitext: 'classic' })]);
    expect(titles).toEqual([]);
    expect(diagnostics).toMatchObject([{ severity: 'warning', code: 'untrusted-tiddler', file: origin.file }]);
  });

  test('can be a page or a passive file', () => {
    const tiddlers = [note('Page', { type: 'text/html' }), note('$:/files/a.png', { type: 'image/png' })];
    expect(select([guests(tiddlers)])).toMatchObject({ titles: ['$:/files/a.png', 'Page'], diagnostics: [] });
  });

  test('loses its system tags and an address that is code', () => {
    const tiddler = note('Page', {
      tags: ['$:/tags/SideBar', 'ok'],
      fields: { _canonical_uri: ' javascript:x', a: 'b' },
    });
    const [chosen] = select([guests([tiddler])]).tiddlers;
    expect([chosen?.tags, chosen?.fields]).toEqual([['ok'], { a: 'b' }]);
  });

  test('replaces a page, but not what other pages rely on', () => {
    const base = bag('base', [note('Page'), note('MainMenu'), note('Macros', { tags: ['$:/tags/Macro'] })], {
      wikitext: 'classic',
    });
    const { bags, diagnostics } = select([base, guests(['Page', 'MainMenu', 'Macros'].map((title) => note(title)))]);
    expect(bags).toEqual({ Page: 'guests', MainMenu: 'base', Macros: 'base' });
    expect(diagnostics).toHaveLength(2);
  });
});

test('--safe distrusts everything, and keeps the inert settings of otherwise trusted bags', () => {
  const own = bag('a', [note('Page'), note('$:/SiteTitle'), note('$:/macros', { tags: ['$:/tags/Macro'] })]);
  const { tiddlers, bags } = select([own, guests([note('$:/SiteTitle')])], { safe: true });
  expect(bags).toEqual({ Page: 'a', '$:/SiteTitle': 'a' });
  expect(tiddlers.map(({ trusted }) => trusted)).toEqual([false, false]);
});

describe('validators', () => {
  test('run in order, on a copy of untrusted tiddlers, once each', () => {
    const seen: string[] = [];
    const selector = selectorWith(
      validating({
        tiddler: [
          (tiddler) => void tiddler.tags.push('first'),
          (tiddler) => ({ ...tiddler, text: tiddler.tags.join() }),
          ({ title }) => void seen.push(title),
        ],
      }),
    );
    const guest = note('Guest');
    const run = () => selector.select({ bags: [bag('a', [note('Own')]), guests([guest])], recipes: [] });
    run();
    expect(run().selections[0]?.tiddlers.map(({ text }) => text)).toEqual(['', 'first']);
    expect([seen, guest.tags]).toEqual([['Guest'], []]);
  });

  test('cannot make a tiddler trusted, or a system tiddler', () => {
    const promote = validating({ tiddler: [(tiddler) => ({ ...tiddler, title: tiddler.text, trusted: true })] });
    const { tiddlers } = select([guests([note('A', { text: 'B' }), note('C', { text: '$:/C' })])], promote);
    expect(tiddlers).toMatchObject([{ title: 'B', trusted: false }]);
  });

  const throwing = (error: Error) => () => {
    throw error;
  };

  test('a rejected tiddler is reported and hides nothing', () => {
    const spam = note('Home', { origin: { file: 'guests.json', line: 4 } });
    const options = validating({ tiddler: [throwing(new InvalidTiddlerError('It is spam.'))] });
    const { bags, diagnostics } = select([bag('a', [note('Home')]), guests([spam])], options);
    expect(bags).toEqual({ Home: 'a' });
    expect(diagnostics).toMatchObject([
      { severity: 'warning', file: 'guests.json', line: 4, message: expect.stringMatching(/"rules": It is spam/) },
    ]);
  });

  test.each([
    ['invalid-bag', { bag: [throwing(new InvalidBagError('No.'))] }],
    ['invalid-recipe', { recipe: [throwing(new InvalidRecipeError('No.'))] }],
    ['validator-failed', { tiddler: [throwing(new TypeError('A slip.'))] }],
    ['validator-failed', { tiddler: [(async () => {}) as never] }],
    ['validator-failed', { tiddler: [(tiddler: object) => void Object.assign(tiddler, { tags: 'a b' })] }],
  ])('%s fails the build', (code, validators) => {
    const { selections, diagnostics } = select([guests([note('A')])], validating(validators));
    expect([selections, diagnostics]).toMatchObject([[], [{ severity: 'error', code }]]);
  });

  test("a bag validator's change of policy counts", () => {
    const close = validating({ bag: [(entity) => ({ ...entity, policy: { read: ['NONE'] } })] });
    expect(select([bag('a', [note('A')])], close).titles).toEqual([]);
  });

  test('descriptions are sanitised', () => {
    const description = '<b onclick="x()">Ours</b><script>x()</script>';
    const { selections } = select([bag('a', [], { description })], { recipes: [recipe(['a'], { description })] });
    expect([selections[0]?.recipe.description, selections[0]?.recipe.lines[0]?.description]).toEqual([
      '<b>Ours</b>',
      '<b>Ours</b>',
    ]);
  });
});
