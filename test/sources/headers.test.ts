import { describe, expect, test } from 'vitest';
import { readFiles } from './support.ts';

async function note(content: string, name = 'a.md') {
  const { tiddlers, problems } = await readFiles({ [name]: content });
  return { tiddler: tiddlers[0], problems };
}

test.each([
  ['{\n  "title": "A",\n  "draft": true,\n}\nText', 4],
  ['{\n  "title": "A"\n  "draft": true\n}\nText', 3],
  ['{\n  "draft": true\n\nText', 2],
  ['\n{\n  draft: true\n}\nText', 3],
  ["{'draft': true}\nText", 1],
  ['{\n  "draft": true,\n  "draft": false\n}\nText', 4],
  ['---\ntitle: A\ntags:\n  - a\n  - private: yes\n---\n', 3],
  ['---\ntags:\n  - a\n  - #private\n---\n', 2],
  ['---\ntags: a #private\n---\n', 2],
  ['---\ntags:\n  - {{date}} private\n---\n', 3],
  ['---\ntags: [a, [b, private]]\n---\n', 2],
  ['---\ntags:\n  private: true\n---\n', 2],
  ['---\npassword: {{a}} b\n---\n', 2],
  ['+++\ntags = ["a", { b = 1 }]\n+++\n', 2],
  ['+++\ndraft = true\ndraft = false\n+++\n', 3],
  ['title: A\ndraft: true\n---\nText', 2],
  ['--\ndraft: true\n--\nText', 2],
])('%j cannot be read whole', async (content, line) => {
  expect(await note(content)).toEqual({ tiddler: undefined, problems: [`error bad-front-matter a.md:${line}`] });
});

test.each(['tags:\n  - private', 'tags = private'])('nor can %j in a .tid', async (lines) => {
  expect((await note(`title: A\n${lines}\n\nText`, 'a.tid')).problems).toEqual([
    expect.stringMatching(/^error bad-header/),
  ]);
});

test.each([
  '{{< figure title="A" >}}\nText',
  '{% include a.html\n  title="A" %}',
  '{a, b} is a set',
  '{title: x} is a directive',
  '{"a": 1}\nis JSON',
  'Write this:\n\ndraft: true',
])('%j is text', async (content) => {
  expect(await note(content)).toMatchObject({ tiddler: { text: content }, problems: [] });
});

test.each(['{"draft": true}\nText', '\n{\n\t"draft":true }\nText'])('%j is a draft', async (content) => {
  expect((await note(content)).tiddler).toMatchObject({ text: 'Text', fields: { draft: 'true' } });
});

test.each([
  ['tags:\n  - [[Big Cats]]\n  -\n  - zoo # a comment\n  # - #old', ['Big Cats', 'zoo']],
  ['tags: [a] #comment', ['a']],
  ['made: {{date}} {{time}}\ntags:\n  - day/{{date}}', ['day/{{date}}']],
  ['tags: a\ntaxonomies:\n  tags: [b]', ['a', 'b']],
])('no tag of %j is lost', async (lines, tags) => {
  expect((await note(`---\n${lines}\n---\n`)).tiddler.tags).toEqual(tags);
});

test.each([
  '---\nbuild: {render: never}\ncascade:\n  - draft: true\n    target: {path: /a}\nv: [1.10, 2]\n---\n',
  '+++\nbuild = { render = "never" }\nv = [1.10, # one\n 2]\n[[cascade]] # all\ndraft = true\ntarget.path = "/a"\n+++\n',
  '{"build": {"render": "never"}, "cascade": [{"draft": true, "target": {"path": "/a"}}], "v": [1.10, 2]}\n',
])('nested keys have the same names in %j', async (content) => {
  expect((await note(content)).tiddler.fields).toEqual({
    'build.render': 'never',
    'cascade.0.draft': 'true',
    'cascade.0.target.path': '/a',
    v: '1.10 2',
  });
});

test("TOML's values are kept as typed", async () => {
  const values = ['007', '1_000', '20240304153001002', '2024-03-04 10:00:00+01:00', 'True', 'C# in a day', ''];
  const lines = values.map((value, index) => `v${index} = ${value} # note\n`).join('');
  const { tiddler } = await note(`+++\n${lines}long = """\na = 1 # "b"\n"""\n"x y" = 5#z\nmade = {{ .Date }}\n+++\n`);
  expect(Object.values(tiddler.fields)).toEqual([...values, 'a = 1 # "b"\n', '5', '']);
});

describe('Markdown with a .meta', () => {
  test.each(['---\ncolour: green\n---\nText', '---\nNote: a: b\n---\nText'])('keeps all of %j', async (text) => {
    const { byTitle, problems } = await readFiles({ 'a.md': text, 'a.md.meta': 'title: A' });
    expect([byTitle.A.text, byTitle.A.fields, problems]).toEqual([text, {}, []]);
  });

  test.each([
    ['title: A', 'true', ['warning two-headers a.md:1']],
    ['title: A\ndraft: false', 'false', []],
  ])('stays a draft until the .meta says otherwise: %j', async (meta, draft, expected) => {
    const { byTitle, problems } = await readFiles({ 'a.md': '---\ndraft: true\n---\nText', 'a.md.meta': meta });
    expect([byTitle.A.fields, problems]).toEqual([{ draft }, expected]);
  });
});

describe('a stray quote in a store', () => {
  const read = (div: string) =>
    readFiles(
      { 'w.html': `<div id="storeArea">\n${div}\n<div tiddler="Last" tags="private">three</div>\n</div>` },
      { bags: { main: 'w.html' } },
    );

  test('ends its value, as in a browser', async () => {
    const { byTitle, titles, problems } = await read('<div tiddler="The " very best" soup" tags="a">two</div>');
    expect([titles, problems]).toEqual([['Last', 'The '], ['warning stray-quote w.html:2']]);
    expect([byTitle['The '].tags, byTitle['The '].fields]).toEqual([['a'], {}]);
  });

  test('loses no tag', async () => {
    expect((await read('<div tiddler="A" tags="a "b" private">two</div>')).byTitle.A.tags).toEqual([
      'a',
      'b',
      'private',
    ]);
  });

  test('is an error where it would give one tiddler the text of the next', async () => {
    expect((await read('<div tiddler="A" tags="a>two</div>')).problems).toEqual(['error stray-quote w.html:2']);
  });
});

describe("WikklyText's store", () => {
  const item = (header: string) =>
    `\ufeff/%---\n<!-- Take care -->\n<WikklyContentHeader>\n${header}\n</WikklyContentHeader>\n---%/\nWash the //trays//.`;

  test('gives a note for each .txt with a header', async () => {
    const { byTitle, problems } = await readFiles({
      'Seed_Trays.txt': item(
        '<Name>Pots &amp; Trays</Name><Author>me</Author><Created>200801021200</Created>\n<!-- <Tags>x</Tags> --><Tags>garden [[to do]]</Tags>',
      ),
      'Old.txt': item('<ContentType>TiddlyWiki</ContentType>'),
      'plain.txt': 'Text',
    });
    expect(byTitle['Pots & Trays']).toMatchObject({
      text: 'Wash the //trays//.',
      type: 'text/x-wikklytext',
      tags: ['garden', 'to do'],
      created: '20080102120000',
      modifier: 'me',
    });
    expect([byTitle.Old.type, byTitle['plain.txt'].stored?.size, problems]).toEqual(['text/x-tiddlywiki', 4, []]);
  });

  test('refuses a broken header', async () => {
    expect(await note(item('<Tags>private'), 'a.txt')).toEqual({
      tiddler: undefined,
      problems: ['error bad-header a.txt:4'],
    });
  });
});
