import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseSimpleYaml, parseYaml } from '../../src/sources/formats/yaml.ts';
import { contentOf, readFiles } from './support.ts';

async function note(content: string) {
  const { tiddlers, ...rest } = await readFiles({ 'note.md': content });
  return { ...rest, tiddler: tiddlers[0] };
}

test('front matter becomes fields, kept as typed', async () => {
  const { tiddler } = await note(`---
title: 1.10
agent: 007
draft: True
modified: 20240304153001002
date: 2020-01-02
author: Ann
type: book
aliases: [Old name, old]
related: [[Big Cats]] zoo
cover:
  image: a.png
summary: >
  Two
  lines
---
Text`);
  expect(contentOf(tiddler)).toEqual({
    title: '1.10',
    text: 'Text',
    type: 'text/markdown',
    tags: [],
    created: '20200102000000',
    modified: '20240304153001002',
    modifier: 'Ann',
    fields: {
      agent: '007',
      draft: 'True',
      date: '2020-01-02',
      author: 'Ann',
      'note.type': 'book',
      aliases: '[[Old name]] old',
      related: '[[Big Cats]] zoo',
      'cover.image': 'a.png',
      summary: 'Two lines\n',
    },
  });
  expect(tiddler.origin?.textLine).toBe(17);
});

test.each([
  'tags: [Big Cats, zoo]',
  'Tags:\n  - Big Cats\n  - zoo',
  'tags: Big Cats, zoo',
  'tags: [[Big Cats]] zoo',
  'tags: ["[[Big Cats]]", zoo, zoo]',
])('tags: %j', async (line) => {
  expect((await note(`---\n${line}\n---\n`)).tiddler.tags).toEqual(['Big Cats', 'zoo']);
});

test.each([
  '\n---\ndraft: true\n---\n',
  '--- \ndraft: true\n---  \n',
  '\ufeff---\r\nDraft: true\r\n...\r\n',
  '---\ndraft: true\n---',
  '+++\ndraft=true\n+++\n',
  '---json\n{"draft": true}\n---\n',
  '---\nbase: &base\n  draft: true\n<<: *base\n---\n',
])('a draft flag is found in %j', async (content) => {
  expect((await note(content)).tiddler).toMatchObject({ fields: { draft: 'true' }, text: '' });
});

test.each([
  ['---\ndraft: true\ntitle: a: b\n---\n', 3, 'not valid YAML'],
  ['---\ndraft: true\ndraft: false\n---\n', 3, 'duplicated'],
  ['---\ndraft:true\n---\n', 1, 'not valid YAML'],
  ['---\ndraft: true\n\nText', 1, 'never closed'],
  ['+++\ndraft = true\n[[menu]\n+++\n', 3, 'TOML'],
  ['---\na: !!js/function "function () {}"\n---\n', 2, 'unknown tag'],
  [
    `---\na0: &a0 [x]\n${Array.from({ length: 40 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`).join('\n')}\n---\n`,
    1,
    'expands',
  ],
  ['---\na: "\n---x"\ndraft: true\n---\n', 1, 'starts with'],
  ['---\na: &a [*a]\n---\n', 1, 'nested'],
])('front matter that cannot be read is an error: %j', async (content, line, cause) => {
  const { tiddler, problems, diagnostics } = await note(content);
  expect([tiddler, problems]).toEqual([undefined, [`error bad-front-matter note.md:${line}`]]);
  expect(diagnostics[0].message).toContain(cause);
});

test('front matter that is code is not run, and costs the site only its note', async () => {
  const { tiddler, problems } = await note('---js\n{ title: (globalThis.frontMatterRan = "yes") }\n---\n');
  expect([tiddler, problems]).toEqual([undefined, ['warning bad-front-matter note.md:1']]);
  expect(globalThis).not.toHaveProperty('frontMatterRan');
});

test.each(['---\n\nAfter a rule', '---\nBetween rules\n---\nEnd', '# Heading\n\n---\na: b\n---\n'])(
  '%j is all text',
  async (content) => {
    expect((await note(content)).tiddler).toMatchObject({ title: 'note', text: content, fields: {} });
  },
);

test.each([
  ['tags: #secret #b/c', ['secret', 'b/c']],
  ['tags: #secret, #b', ['secret', 'b']],
  ['tags: ["#secret", "#1", C#]', ['secret', '#1', 'C#']],
  ['tag: secret', ['secret']],
  ['tags: #later\n  - a', ['a']],
  ['tags: #none so far', []],
])('the tags of %j are read as note-taking apps write them', async (lines, tags) => {
  expect((await note(`---\n${lines}\n---\nText`)).tiddler.tags).toEqual(tags);
});

test('front matter has limits', async () => {
  expect((await note(`---\na: |${'\n'.repeat(1e5)} b\n---\n`)).diagnostics[0].message).toContain('blank lines');
  expect((await note(`---\na: ${'b'.repeat(2 ** 20)}\n---\n`)).diagnostics[0].message).toContain('longer than');
});

test('plain TOML is front matter too', async () => {
  const { tiddler } = await note(
    `+++\ntitle = 'A: b' # Why\ndate = 2024-03-04T10:00:00+01:00\ntags = [\n  "x y",\n  "z",\n]\n[params]\n  version = 1.10\n+++\nText`,
  );
  expect(tiddler).toMatchObject({ title: 'A: b', created: '20240304090000', tags: ['x y', 'z'], text: 'Text' });
  expect(tiddler.fields['params.version']).toBe('1.10');
});

test('the fast path gives what the YAML parser gives', () => {
  const pieces = [
    'a',
    'B c',
    '007',
    'é',
    '日本',
    ' ',
    ',',
    '-',
    '.',
    '_',
    'null',
    'true',
    ':',
    '#',
    "'",
    '"',
    '[',
    ']',
    '\\',
    '~',
    '&',
    '*',
    '?',
    '|',
    '\t',
    '\u00a0',
    '{',
    '%',
    '<<',
  ];
  const piece = fc.oneof({ arbitrary: fc.constantFrom(...pieces.slice(0, 12)), weight: 5 }, fc.constantFrom(...pieces));
  const word = fc.array(piece, { maxLength: 4 }).map((parts) => parts.join(''));
  const scalar = fc.oneof(
    word,
    word.map((text) => `"${text}"`),
    word.map((text) => `'${text}'`),
  );
  const value = fc.oneof(
    scalar,
    fc.array(scalar, { maxLength: 3 }).map((items) => `[${items.join(', ')}]`),
  );
  const name = fc.constantFrom('title', 'tags', 'a.b', 'x-1', 'y', 'null', 'constructor');
  const items = fc.array(fc.tuple(fc.constantFrom('  ', '  ', '  ', ''), scalar), { maxLength: 3 });
  const entry = fc.oneof(
    fc.tuple(name, value).map(([key, text]) => `${key}: ${text}\n`),
    fc
      .tuple(name, items)
      .map(([key, list]) => `${key}:\n${list.map(([indent, text]) => `${indent}- ${text}\n`).join('')}`),
  );
  let taken = 0;
  fc.assert(
    fc.property(fc.array(entry, { minLength: 1, maxLength: 3 }), (entries) => {
      const fast = parseSimpleYaml(entries.join(''));
      if (!fast) return;
      taken++;
      expect(fast).toEqual(parseYaml(entries.join('')));
    }),
    { seed: 5, numRuns: 5000 },
  );
  expect(taken).toBeGreaterThan(500);
});

test('a JSON object at the top is front matter, and other braces are text', async () => {
  const { tiddler } = await note('{\n  "title": "Fern",\n  "version": 1.10,\n  "tags": ["a b"]\n}\nText');
  expect(tiddler).toMatchObject({ title: 'Fern', text: 'Text', tags: ['a b'], fields: { version: '1.10' } });
  expect(tiddler.origin?.textLine).toBe(6);
  expect((await note('{\n  a: b\n}\nText')).tiddler.text).toBe('{\n  a: b\n}\nText');
});

test.each([
  'created: {{date:YYYY-MM-DD}} {{time}}',
  'date created: {{date}}T{{time}}',
  'title: "{{ replace .Name "-" " " | title }}"',
  'mood: <% tp.system.prompt("Mood: ") %>',
  'weeks:\n  - {{date:YYYY}}/{{date:ww}}',
])("a template's unfilled %j is empty, and the other fields count", async (line) => {
  const { tiddler, problems } = await note(`---\n${line}\ndraft: true\ntags: [daily]\n---\nText`);
  expect(problems).toEqual([]);
  expect(tiddler).toMatchObject({ title: 'note', text: 'Text', tags: ['daily'], fields: { draft: 'true' } });
});

test('tags that a placeholder makes unreadable are still an error', async () => {
  const { problems } = await note('---\ntags: {{date}} private\n---\nText');
  expect(problems).toEqual(['error bad-front-matter note.md:2']);
});

test.each([
  ['---\npubDate: 2020-01-02\nupdatedDate: 2021-01-02\n---', { created: '20200102000000', modified: '20210102000000' }],
  [
    '---\npublishDate: 2020-01-02\nlast_modified_at: 2021-01-02\n---',
    { created: '20200102000000', modified: '20210102000000' },
  ],
  [
    '---\ndate created: 2020-01-02\ndate modified: 2021-01-02\n---',
    { created: '20200102000000', modified: '20210102000000' },
  ],
  ['+++\n[taxonomies]\ntags = ["rust", "web apps"]\n+++', { tags: ['rust', 'web apps'] }],
  ['---\naliases: Old name, Other\n---', { fields: { aliases: '[[Old name]] Other' } }],
])('the names and forms of other programs: %j', async (content, expected) => {
  expect((await note(content)).tiddler).toMatchObject(expected);
});

test("a Jekyll post is dated by its file's name, unless it has a date", async () => {
  const { byTitle } = await readFiles({
    '_posts/2020/2020-01-02-a.md': '---\ntitle: A\n---',
    '_posts/2020-01-02-b.md': '---\ntitle: B\ndate: 2020-01-03\n---',
    'my_notes/2020-01-02-c.md': '---\ntitle: C\n---',
  });
  expect(['A', 'B', 'C'].map((title) => byTitle[title].created)).toEqual([
    '20200102000000',
    '20200103000000',
    undefined,
  ]);
});
