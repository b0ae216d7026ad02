import { describe, expect, test } from 'vitest';
import { readDate } from '../../src/sources/dates.ts';
import { tid } from '../support/scratch.ts';
import { contentOf, PNG, readFiles } from './support.ts';

const CLEAN =
  'title: Café “Fern”\ntags: plants [[shade lovers]]\nmodified: 20240304153000\n\nCrème brûlée – €5\n\nEnd\n';
const FERN = {
  title: 'Café “Fern”',
  tags: ['plants', 'shade lovers'],
  modified: '20240304153000',
  fields: {},
  text: 'Crème brûlée – €5\n\nEnd\n',
};
const windows1252 = (text: string) =>
  Buffer.from(text.replace('“', '\x93').replace('”', '\x94').replace('–', '\x96').replace('€', '\x80'), 'latin1');

describe('.tid files', () => {
  test.each([
    ['clean', 'a.tid', CLEAN],
    ['a byte-order mark', 'a.tid', `\ufeff${CLEAN}`],
    ['UTF-16', 'a.tid', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['UTF-16, big-endian', 'a.tid', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
    ['Windows-1252', 'a.tid', windows1252(CLEAN)],
    [
      'UTF-8 with a stray byte',
      'a.tid',
      Buffer.concat([Buffer.from(CLEAN.split('€')[0]), Buffer.of(0x80), Buffer.from(CLEAN.split('€')[1])]),
    ],
    ['CRLF', 'a.tid', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', 'a.tid', CLEAN.replaceAll('\n', '\r')],
    ['blank first lines', 'a.tid', `\n \n${CLEAN}`],
    ['spaces on the separating line', 'a.tid', CLEAN.replace('\n\n', '\n \t\n')],
    ['capitals', 'a.tid', CLEAN.replace('title', 'Title').replace('tags', 'TAGS')],
    ['a capital extension', 'A.TID', CLEAN],
    ['a name that starts with a dot', '.NET.tid', CLEAN],
    ['decomposed accents', 'a.tid', CLEAN.normalize('NFD')],
    ['no title', 'Café “Fern”.tid'.normalize('NFD'), CLEAN.replace(/.*\n/, '')],
    ['an ISO date', 'a.tid', CLEAN.replace('20240304153000', '2024-03-04T16:30:00+01:00')],
    ['a comment', 'a.tid', `# tags: none\n${CLEAN}`],
    ['front matter', 'a.tid', `---\n${CLEAN.replace('\n\n', '\n---\n')}`],
  ])('%s', async (_name, file, content) => {
    const { tiddlers, problems } = await readFiles({ [file]: content });
    expect(tiddlers.map(contentOf)).toEqual([FERN]);
    expect(problems).toEqual([]);
  });

  test('know their file and the line of their text', async () => {
    const { tiddlers } = await readFiles({ 'notes/deep/a.tid': `\n${CLEAN}` }, { bags: { notes: 'notes' } });
    expect(tiddlers[0]).toMatchObject({
      bag: 'notes',
      origin: { file: 'notes/deep/a.tid', path: 'deep/a.tid', textLine: 6 },
    });
  });

  test('need no body, and keep any field name', async () => {
    const { tiddlers } = await readFiles({ 'a.tid': 'title: A\n__proto__: x\nMy Field: a: b\nType: Fire\nempty:' });
    expect(tiddlers[0].text).toBe('');
    expect(Object.entries(tiddlers[0].fields)).toEqual([
      ['__proto__', 'x'],
      ['My Field', 'a: b'],
      ['Type', 'Fire'],
      ['empty', ''],
    ]);
  });

  test.each([
    ['title: A\ntags plants\n\nText', 'Text', 'error bad-header a.tid:2'],
    ['title: A\nText at once\nand more', 'Text at once\nand more', 'warning bad-header a.tid:2'],
    ['Only prose\n\nhere', 'Only prose\n\nhere', 'warning bad-header a.tid:1'],
    ['See https://a.org\n\nhere', 'See https://a.org\n\nhere', 'warning bad-header a.tid:1'],
    ['title: A\nhttp://a.org', 'http://a.org', 'warning bad-header a.tid:2'],
    ['title: A\ndraft true\n\nText', 'Text', 'error bad-header a.tid:2'],
  ])('report a header line with no colon: %j', async (content, text, problem) => {
    const { tiddlers, problems, diagnostics } = await readFiles({ 'a.tid': content });
    expect([tiddlers[0].text, problems]).toEqual([text, [problem]]);
    expect(diagnostics[0].message).toContain('colon');
  });

  test.each([
    ['tags: secret\ntags: plants', ['error bad-header a.tid:3']],
    ['tags: secret, plants', ['warning bad-header a.tid:2']],
    ['draft: 1', ['warning bad-flag a.tid:2']],
    ['unlisted: true # for now', ['warning bad-flag a.tid:2']],
    ['tags: a\ntags: a\ndraft: false\nsource: http://a.org', []],
    ['tags: [[Smith, Ann]] people\ndraft: true', []],
  ])('report a field that misses its aim: %j', async (header, problems) => {
    expect((await readFiles({ 'a.tid': `title: A\n${header}\n\nText` })).problems).toEqual(problems);
  });

  test('part bracketed tags that touch', async () => {
    const { tiddlers } = await readFiles({ 'a.tid': 'title: A\ntags: [[top secret]][[b]] c\n\nText' });
    expect(tiddlers[0].tags).toEqual(['top secret', 'b', 'c']);
  });

  test('report an ambiguous date at its line', async () => {
    const { tiddlers, problems, diagnostics } = await readFiles({
      'a.tid': tid({ title: 'A', created: '03/04/2024' }),
    });
    expect([tiddlers[0].created, problems]).toEqual([undefined, ['warning bad-date a.tid:2']]);
    expect(diagnostics[0].message).toMatch(/"03\/04\/2024", is ambiguous/);
  });

  test('in another code page are reported', async () => {
    const cyrillic = Buffer.from('title: A\n\n\xcf\xf0\xe8\xe2\xe5\xf2', 'latin1');
    expect((await readFiles({ 'a.tid': cyrillic })).problems).toEqual(['warning unknown-encoding a.tid:3']);
  });

  test('are refused when binary or too large', async () => {
    const { titles, problems } = await readFiles({ 'a.tid': PNG, 'b.tid': Buffer.alloc(17 * 2 ** 20, 'a') });
    expect([titles, problems]).toEqual([[], ['error not-text a.tid', 'error too-large b.tid']]);
  });
});

test.each([
  ['20240304', '20240304000000'],
  ['202403041530', '20240304153000'],
  ['20240304153001002', '20240304153001002'],
  ['20230505200086200', '20230505200126200'],
  ['1709566200000', '20240304153000000'],
  ['2024-03-04', '20240304000000'],
  ['2024/3/4 3:30 PM', '20240304153000'],
  ['2024-03-04 23:30:00 -0200', '20240305013000'],
  ['2024-03-04T15:30:00.5Z', '20240304153000500'],
  ['20240304T153000Z', '20240304153000'],
  ['March 4th, 2024', '20240304000000'],
  ['Mon, 04 Mar 2024 15:30:00 GMT', '20240304153000'],
  ['25/03/2024', '20240325000000'],
  ['04.04.2024', '20240404000000'],
  ['03/04/2024', 'ambiguous'],
  ['2024-02-30', 'unknown'],
  ['20230229120000', 'unknown'],
  ['20240229120000', '20240229120000'],
  ['2024-04-31', 'unknown'],
  ['20241301', 'unknown'],
  ['2024', 'unknown'],
  ['yesterday', 'unknown'],
])('the date %s is %s', (text, expected) => {
  expect(Object.values(readDate(text))).toEqual([expected]);
});

describe('other formats', () => {
  test('a .meta file gives the fields of any file', async () => {
    const { byTitle, titles, problems } = await readFiles({
      'leaf.png': PNG,
      'leaf.png.meta': 'title: Leaf\ntags: photo',
      'data.json': '[{"title":"Inner"}]',
      'data.json.meta': 'title: Data',
      'note.md': '---\ntags: [own]\ncolour: green\n---\nText',
      'note.md.meta': 'tags: meta',
      'far.png': '',
      'far.png.meta': 'title: Far\n_canonical_uri: https://example.org/far.png',
      'gone.png.meta': 'title: Gone',
    });
    expect(titles).toEqual(['Data', 'Far', 'Leaf', 'note']);
    expect(byTitle.Leaf).toMatchObject({ type: 'image/png', tags: ['photo'], stored: { size: PNG.length } });
    expect(byTitle.Data).toMatchObject({ type: 'application/json', text: '[{"title":"Inner"}]' });
    expect(byTitle.note).toMatchObject({ tags: ['meta'], text: '---\ntags: [own]\ncolour: green\n---\nText' });
    expect(byTitle.Far.stored).toBeUndefined();
    expect(problems).toEqual(['warning stray-meta gone.png.meta']);
  });

  test('JSON holds tiddlers in both shapes, or is an attachment', async () => {
    const web = {
      title: 'Web',
      tags: ['a ]] b'],
      fields: { x: '1', title: 'No' },
      type: null,
      revision: 3,
      uri: 'u',
      bag: 'b',
      text: 'W',
    };
    const { byTitle, titles, problems } = await readFiles({
      'tw5.json': JSON.stringify([{ title: 'Five', tags: '[[a b]] c', x: '1' }, { text: 'Untitled' }]),
      'web.json': JSON.stringify(web),
      'hand.json': '{"title": "Hand", "text": "", "draft": true}',
      'books.json': '[{"title": "Emma", "year": 1815}]',
      'tsconfig.json': '{ /* no JSON */ }',
      'broken.json': '[{"title": "A",\n}]',
    });
    expect(titles).toEqual(['Five', 'Hand', 'Web', 'books.json', 'tsconfig.json']);
    expect(contentOf(byTitle.Five)).toEqual({ title: 'Five', text: '', tags: ['a b', 'c'], fields: { x: '1' } });
    expect(contentOf(byTitle.Web)).toEqual({ title: 'Web', text: 'W', tags: ['a ]] b'], fields: { x: '1' } });
    expect(byTitle.Hand.fields).toEqual({ draft: 'true' });
    expect(problems).toEqual(['error bad-json broken.json:2', 'warning no-title tw5.json']);
  });

  test('.multids, .tiddler and scripts with a header', async () => {
    const { byTitle } = await readFiles({
      'a.multids': 'title: $:/say/\ntags: words\n\n# A comment\nHi: Hello: you\nBye:Later',
      'b.tiddler': '<div title="A &amp; B" modified="201102111310">\n<pre><<list>> &amp; <div>x</div></pre>\n</div>\n',
      'c.tiddler': '<div title="Escaped"><pre>&lt;&lt;list&gt;&gt;</pre></div>',
      'd.js': '/*\\\ntitle: $:/macro.js\nmodule-type: macro\n\nProse: here\n\\*/\nrun();',
    });
    expect(byTitle['$:/say/Hi']).toMatchObject({ text: 'Hello: you', tags: ['words'], origin: { line: 5 } });
    expect(byTitle['$:/say/Bye'].text).toBe('Later');
    expect(byTitle['A & B']).toMatchObject({ text: '<<list>> &amp; <div>x</div>', modified: '20110211131000' });
    expect(byTitle.Escaped.text).toBe('<<list>>');
    expect(byTitle['$:/macro.js'].fields).toEqual({ 'module-type': 'macro' });
  });

  test.each([
    ['a.json', '[\n{"title": "A", "text": "a"},\n{"title": "B", "text": "b"},\n]\n', 'error bad-json a.json:4'],
    ['a.json', `{"title": "A", "text": "", "x": ${'['.repeat(1e5)}${']'.repeat(1e5)}}`, 'error bad-json a.json'],
    ['a.multids', `${'a: b\n'.repeat(1e4)}\n${'a: b\n'.repeat(1e4)}`, 'error too-large a.multids'],
  ])('%s is refused (%#)', async (file, content, problem) => {
    expect((await readFiles({ [file]: content })).problems).toEqual([problem]);
  });

  test('bare files are attachments, titled by their path', async () => {
    const { tiddlers } = await readFiles({ 'img/A.PNG': PNG, 'a.css': 'p {}', 'b.xyz123': 'x', 'c.txt': 'x' });
    expect(tiddlers.map(({ title, type, text, stored }) => [title, type, text, stored?.size])).toEqual([
      ['a.css', 'text/css', '', 4],
      ['b.xyz123', 'application/octet-stream', '', 1],
      ['c.txt', 'text/plain', '', 1],
      ['img/A.PNG', 'image/png', '', PNG.length],
    ]);
  });
});
