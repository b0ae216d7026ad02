import { describe, expect, test } from 'vitest';
import { vault } from './notes.ts';

const FILES = {
  'Fern.md':
    '# Fern\n\nintro[^1]\n\n## Care & Feeding\n\nwater[^1] [often][w] ^when\n\n### Node.js\n\nsub\n\n## Soil\n\n- loam ^best-soil\n- clay\n\n## Soil\n\n<a id="Raw_Id"></a>\n\n[^1]: a note\n\n[w]: https://example.org',
  'trees/old oak.md': {
    title: 'The Oak',
    text: 'oak ![leaf](leaf.png) <img src="leaf.png">',
    fields: { aliases: '[[Quercus robur]] Eiche' },
  },
  'trees/leaf.png': '',
  'trees/README.md': { title: 'Trees' },
  'garden/leaf.png': '',
  'garden/Bed.md': 'bed',
  'deep/er/Bed.md': { title: 'Other bed' },
  'C# notes.md': '## Types',
  'media/a b.png': '',
  'media/film.mp4': '',
  'media/paper.pdf': '',
};
const site = (text) => vault({ ...FILES, 'garden/Page.md': text });
const inline = (text) =>
  site(text)
    .html('Page')
    .replace(/^<p>|<\/p>$/g, '');
const link = (title, label, hash = '') => `<a href="/${title}/${hash}" data-tiddler="${title}">${label}</a>`;

describe('links', () => {
  test.each([
    ['[[Fern]]', link('Fern', 'Fern')],
    ['[[ fern | a <plant> ]]', link('Fern', 'a &lt;plant&gt;')],
    ['[[Fern#Top#Care & Feeding]]', link('Fern', 'Fern › Top › Care &amp; Feeding', '#care-feeding')],
    ['[[Fern#Care & Feeding]]', link('Fern', 'Fern › Care &amp; Feeding', '#care-feeding')],
    ['[[Fern#Care#node js|x]]', link('Fern', 'x', '#node-js')],
    ['[[Fern#Fern|x]]', link('Fern', 'x')],
    ['[[Fern#^when]]', link('Fern', 'Fern', '#block:when')],
    ['[[old oak]]', link('The Oak', 'old oak')],
    ['[[Trees/Old Oak.md|x]]', link('The Oak', 'x')],
    ['[[../trees/old oak|x]]', link('The Oak', 'x')],
    ['[[er/Bed|x]]', link('Other bed', 'x')],
    ['[[quercus robur]]', link('The Oak', 'quercus robur')],
    ['[[C# notes]]', link('C# notes', 'C# notes')],
    ['[[C# notes#Types|x]]', link('C# notes', 'x', '#types')],
    ['[[Nowhere#Part|x]]', '<a data-tiddler="Nowhere">x</a>'],
    ['[[https://example.org|x]]', '<a href="https://example.org">x</a>'],
    ['[[Fern]](a plant)', `${link('Fern', 'Fern')}(a plant)`],
    ['[[1]](https://example.org)', '<a href="https://example.org">[1]</a>'],
    ['[a [[Fern]]](https://example.org)', '<a href="https://example.org">a [[Fern]]</a>'],
    ['`[[Fern]]` \\[[Fern]] [[]]', '<code>[[Fern]]</code> [[Fern]] [[]]'],
    ['[x](Bed.md)', link('Bed', 'x')],
    ['[x](../trees/old%20oak.md)', link('The Oak', 'x')],
    ['[x](<../trees/old oak>)', link('The Oak', 'x')],
    ['[x](/trees/old%20oak.md)', link('The Oak', 'x')],
    ['[x](../trees/)', link('Trees', 'x')],
    ['[x](../Fern.md#care--feeding)', link('Fern', 'x', '#care-feeding')],
    ['[x](../Fern.md#nodejs)', link('Fern', 'x', '#node-js')],
    ['[x](../Fern.md#soil-1)', link('Fern', 'x', '#soil-2')],
    ['[x](../Fern.md#Raw_Id)', link('Fern', 'x', '#Raw_Id')],
    ['[x](#The%20Oak)', link('The Oak', 'x')],
    ['[x](../drafts/my%20plan.md#a)', '<a data-tiddler="my plan">x</a>'],
    ['[x](../drafts/Fern.md)', '<a data-tiddler="Fern.md">x</a>'],
    ['[x](https://example.org/Fern.md "t")', '<a href="https://example.org/Fern.md" title="t">x</a>'],
    ['[x](/feed.xml)', '<a href="/feed.xml">x</a>'],
    ['[x](../media/paper.pdf#page=2)', '<a href="/files/media/paper.pdf#page=2" data-tiddler="media/paper.pdf">x</a>'],
  ])('%s', (text, html) => expect(inline(text)).toBe(html));

  test('within the note', () => {
    expect(inline('[[#A.B]] [x](#ab) [y](#top)\n\n## A.B')).toContain(
      '<a href="#a-b">A.B</a> <a href="#a-b">x</a> <a href="#top">y</a>',
    );
  });

  test('in a table, with or without a backslash before the bar', () => {
    const html = inline('|a|b|\n|-|-|\n|[[Fern|one]]|[[Fern\\|two]]|\n\n```\n[[a|b]]\n```');
    expect(html).toContain(`<td>${link('Fern', 'one')}</td><td>${link('Fern', 'two')}</td>`);
    expect(html).toContain('[[a|b]]');
  });

  test.each(['## On $x^2$', '## On[^1]\n\n[^1]: n', '## On [[Fern#Soil]]', '![[Fern]]\n\n## Soil'])(
    'reach the heading in %j',
    (text) => {
      const heading = /## (.*)/
        .exec(text)[1]
        .replace(/\[\^1\]|[[\]]/g, '')
        .replace('#', ' ');
      const html = site(`[[#${heading}]]\n\n${text}`).html('Page');
      const ids = Array.from(html.matchAll(/<h[23] id="([^"]*)"/g), ([, id]) => id);
      expect(/href="#([^"]*)"/.exec(html)[1]).toBe(ids.at(-1));
    },
  );

  test('a heading answers to the name in its braces, which is not shown', () => {
    const notes = vault({
      'A.md': '## Setup\n\n## First steps {#setup}\n\n[x](#setup)\n\n## Sets {a}',
      'B.md': '[x](A.md#setup)',
    });
    expect(notes.html('A')).toBe(
      '<h2 id="setup">Setup</h2><h2 id="first-steps">First steps</h2><p><a href="#first-steps">x</a></p><h2 id="sets-a">Sets {a}</h2>',
    );
    expect(notes.html('B')).toBe(`<p>${link('A', 'x', '#first-steps')}</p>`);
  });

  test('named blocks have ids on their own page', () => {
    const html = site('').html('Fern');
    expect(html).toContain('<p id="block:when">');
    expect(html).toContain('<li id="block:best-soil">loam</li>');
  });
});

describe('links as other programs read them', () => {
  const NOTES = {
    'about.md': { title: 'About me' },
    'Getting-Started.md': '',
    'Plan.md': '',
    'index.md': { title: 'Top' },
    'img/logo.png': '',
    'static/img/map.png': '',
    'a/Todo.md': '',
    'b/Todo.md': { title: 'b/Todo' },
    'b/Plan.md': { title: 'b/Plan' },
    'b/img/logo.png': '',
    'posts/_index.md': { title: 'Posts' },
    'posts/one/index.md': { title: 'One' },
  };
  const addressOf = (text) => /(?:href|src)="([^"]*)"/.exec(vault({ ...NOTES, 'b/Page.md': text }).html('Page'))?.[1];

  test.each([
    ['![x](img/logo.png)', '/files/b/img/logo.png'],
    ['<img src="img/logo.png">', '/files/b/img/logo.png'],
    ['[x](img/logo.png)', '/files/b/img/logo.png'],
    ['![x](../img/logo.png)', '/files/img/logo.png'],
    ['<a href="img/logo.png">x</a>', '/files/b/img/logo.png'],
    ["<a class=x href='../about.html'>x</a>", '/About me/'],
    ['<a href="Draft.md">x</a>', undefined],
    ['<a href="#x">x</a>', '#x'],
    ['[x](Plan)', '/b/Plan/'],
    ['[[Todo]]', '/b/Todo/'],
    ['[[a/Todo]]', '/Todo/'],
    ['[[Plan]]', '/Plan/'],
    ['[[Getting Started]]', '/Getting-Started/'],
    ['[x](../about.html#me)', '/About me/#me'],
    ['[x](/about/)', '/About me/'],
    ['[x](/posts/one)', '/One/'],
    ['[x](/posts/one/index.html)', '/One/'],
    ['[x](../posts/)', '/Posts/'],
    ['[x](@/posts/one/index.md)', '/One/'],
    ['[x](../Todo/)', '/b/Todo/'],
    ['![x](/img/map.png)', '/files/static/img/map.png'],
    ['[x](../)', '/Top/'],
    ['[x](./)', './'],
    ['[x](/)', '/'],
    ['[x](/index.html)', '/index.html'],
    ['[x](/tags/)', '/tags/'],
  ])('%s', (text, address) => expect(addressOf(text)).toBe(address));
});

describe('images', () => {
  const image = (attributes) => `<img ${attributes} loading="lazy">`;
  test.each([
    ['![[a b.png]]', image('src="/files/media/a b.png" alt="a b"')],
    ['![[leaf.png|300]]', image('src="/files/garden/leaf.png" alt="leaf" width="300"')],
    ['![[trees/leaf.png|A leaf|30x20]]', image('src="/files/trees/leaf.png" alt="A leaf" width="30" height="20"')],
    ['![A *leaf*|40](../trees/leaf.png "t")', image('src="/files/trees/leaf.png" alt="A leaf" title="t" width="40"')],
    ['![1999](/media/a%20b.png)', image('src="/files/media/a b.png" alt="1999"')],
    ['![A talk](https://youtu.be/x)', '<a href="https://youtu.be/x">A talk</a>'],
    ['![[film.mp4]]', '<video src="/files/media/film.mp4" controls preload="none"></video>'],
    [
      '![[paper.pdf#page=2&height=400]]',
      '<span class="pdf"><object data="/files/media/paper.pdf#page=2" type="application/pdf" aria-label="paper.pdf" height="400"></object><a href="/files/media/paper.pdf#page=2">paper.pdf</a></span>',
    ],
  ])('%s', (text, html) => expect(inline(text)).toBe(html));

  test('those of an embedded note are found from its own folder', () => {
    expect(inline('![[The Oak]]').match(/src="[^"]*"/g)).toEqual(Array(2).fill('src="/files/trees/leaf.png"'));
  });

  test('a missing one is reported with its line', () => {
    expect(site('a\n![[gone.png]]').renderer.render('Page').problems).toMatchObject([
      { code: 'missing-image', line: 2 },
    ]);
  });
});

describe('embeds', () => {
  test.each([
    ['![[Bed]]', '<div class="embed"><p>bed</p></div>'],
    ['a\n![[Bed]]\nb', '<p>a</p><div class="embed"><p>bed</p></div><p>b</p>'],
    ['a ![[Bed]] b', '<p>a bed b</p>'],
    ['- a ![[Fern#^best-soil]]', '<ul><li>a<div class="embed"><ul><li>loam</li></ul></div></li></ul>'],
    ['![[Nowhere]]', '<p><a data-tiddler="Nowhere">Nowhere</a></p>'],
    [
      '> q\n\n^quoted\n\n![[#^quoted]]',
      '<blockquote id="block:quoted"><p>q</p></blockquote><div class="embed"><blockquote><p>q</p></blockquote></div>',
    ],
  ])('%j', (text, html) => expect(site(text).html('Page')).toBe(html));

  test('a section brings its subsections, footnotes and link definitions, and nothing else', () => {
    const html = inline('![[Fern#Care & Feeding]]');
    for (const part of ['water', 'sub', 'a note', 'href="https://example.org"']) expect(html).toContain(part);
    expect(html).not.toMatch(/intro|Soil|\^when/);
  });

  test('a comment in a section stays hidden, and a heading in a comment is none', () => {
    const notes = vault({ 'A.md': '![[B#One]] ![[B#Two]]', 'B.md': '# One\na %%secret\n# Two\nsecret%% b' });
    expect(notes.html('A')).toContain('a  b');
    expect(notes.html('A')).not.toContain('secret');
  });

  test('a missing section and a cycle are reported with their lines', () => {
    expect(site('a\n![[Fern#Nope]]\n\n![[Page]]').renderer.render('Page').problems).toMatchObject([
      { code: 'missing-section', line: 2 },
      { code: 'transclusion-cycle', line: 4 },
    ]);
  });
});

describe('recorded reads', () => {
  function isStale(text, changed) {
    const { wiki, renderer, update } = site(text);
    const result = wiki.reads.record(wiki.reads.track(() => renderer.render('Page')));
    update(changed);
    return wiki.reads.staleRead(result) !== undefined;
  }
  const fern = (from, to) => ({ 'Fern.md': FILES['Fern.md'].replace(from, to) });

  test.each([
    ['[[Fern#Soil]] [x](../Fern.md) ![[Fern#Soil]] [[Gone]]', { ...fern('intro', 'start'), 'New.md': '' }, false],
    ['![[Fern#Soil]]', fern('clay', 'sand'), true],
    ['[x](../Fern.md#nodejs)', fern('Node.js', 'Nodejs'), true],
    ['[[gone]]', { 'Gone.md': '' }, true],
    ['[[gone]]', { 'New.md': { fields: { aliases: 'Gone' } } }, true],
    ['[x](gone.md)', { 'garden/gone.md': { title: 'Back' } }, true],
  ])('%s', (text, changed, stale) => expect(isStale(text, changed)).toBe(stale));
});
