import { parseFragment, serialize } from 'parse5';
import { describe, expect, test } from 'vitest';
import { element } from '../../src/index.ts';
import { plainTextOf } from '../../src/model/html.ts';
import { wikiOf } from './support.ts';

const hello = {
  name: 'hello',
  macros: {
    greet: (context, who) => `Hello, ''${who.text}''${context.named.mark?.text ?? ''}`,
    box: (context, body) => element('div', { class: 'box' }, context.wikify(body.text)),
    where: (context) => context.tiddler.title,
    broken: () => {
      throw new Error('no luck');
    },
  },
};

const site = wikiOf(
  {
    Fern: { text: 'A plant.', tags: ['Plants'], fields: { caption: 'The fern' } },
    Moss: { text: 'Soft.', tags: ['Plants'] },
    Peat: { text: 'Dark.', tags: ['Moss'] },
    Plants: { tags: ['Peat'] },
    Hidden: {
      text: 'Quiet <$list filter="[all[current]tag[Plants]]">plant</$list> [[Fern]]',
      tags: ['Plants'],
      role: 'unlisted',
    },
    Old: { type: 'text/x-tiddlywiki', text: '{{note{classic}}} <<tiddler Fern>> [[see|Moss]]' },
    Notes: { type: 'text/markdown', text: '**marked** ![[Fern]]' },
    'dot.png': { type: 'image/png', text: 'AAAA', role: 'attachment' },
    '$:/macros': {
      tags: ['$:/tags/Macro'],
      text: '\\define shout(word) $word$!\n\\procedure again() <<again>><<again>>',
    },
    Faulty: 'one\n\n<<broken>> <<nothing here>>',
    Loop: 'round {{Loop}}',
  },
  [hello],
);

function render(text: string) {
  site.put('Page', text);
  return site.body('Page');
}
const html = (text: string) => render(text).html;
const words = (text: string) => plainTextOf(html(text));
const problems = (text: string) => render(text).problems.map(({ code, title, line }) => [code, title, line]);

describe('text', () => {
  test.each([
    ['[[Fern]] [[no|Gone]]', '<p><a href="/Fern/" data-tiddler="Fern">Fern</a> <a data-tiddler="Gone">no</a></p>'],
    ['<a href="#Fern">old</a>', '<p><a href="/Fern/" data-tiddler="Fern">old</a></p>'],
    ['<a href="#Fern:Fern Moss">old</a>', '<p><a href="/Fern/" data-tiddler="Fern">old</a></p>'],
    ['<a href="#:[[Fern]]">old</a>', '<p><a href="/Fern/" data-tiddler="Fern">old</a></p>'],
    ['<$link to=Moss>{{!!none}}</$link>', '<p><a href="/Moss/" data-tiddler="Moss" aria-label="Moss"></a></p>'],
    ['<img src="/a.png">', '<p><img src="/a.png" alt="" loading="lazy"></p>'],
    ['<<shout hey>>', '<p>hey!</p>'],
    ['<<tag Plants>>', '<p><a class="tag" data-tag href="/tags/Plants/" data-tiddler="Plants">Plants</a></p>'],
    ['[img width=9 [dot.png]]', '<p><img src="/dot.png/" alt="" width="9" loading="lazy"></p>'],
    ['a <div>b</div> c', '<div class="tc-paragraph">a <div>b</div> c</div>'],
    ['<script>alert(1)</script>x', '<p>x</p>'],
    ['<b style="background:url(http://a/b.png)">x</b>', '<p><b style="background:url(http://a/b.png);">x</b></p>'],
    ['<<now "YYYY-0MM-0DD 0hh">>', '<p>2024-03-04 23</p>'],
  ])('%s', (text, expected) => expect(html(text)).toBe(expected));

  test.each([
    '<table>\n\n<tr><td>a</td></tr>\n\nstray\n\n</table>',
    '<$link to=Fern>a [[Moss]] <div>b</div></$link>',
    '<li>a<span><li>b</li></span></li>',
    '<svg>\n\n<circle r="1"/>\n\n<div>x</div></svg>',
    '<body><h1><h2>x</h2></h1></body> <plaintext>y</plaintext>',
  ])('a browser reads %j as it is written', (text) => {
    const output = html(text);
    expect(serialize(parseFragment(output))).toBe(output);
  });

  test('a qualified name is the same at any depth of one text, as footnotes need', () => {
    const [outer, inner] = words('<<qualify a>> <b><i><$let x=1><<qualify a>></$let></i></b>').split(' ');
    expect(inner).toBe(outer);
  });

  test('highlights code', () => expect(html('```js\nlet a;\n```')).toContain('hljs-keyword'));

  test("scopes a note's style element", () => {
    expect(html('<style>b { color: red }</style>')).toContain('[data-tiddler-body]) b');
  });

  test.each([
    '<video poster="dot.png"/>',
    '<object data="dot.png"/>',
    '<img srcset="/a.png 1x, dot.png 2x">',
    '<b style="background:url(dot.png)">x</b>',
    '<style>b { background: url(dot.png) }</style>',
  ])('%s finds its file from any page', (text) => expect(html(text)).toContain('/dot.png/'));

  test('publishes an inlined image as a file', () => {
    expect(html('<img src="data:image/png;base64,AAAA">')).toMatch(/src="\/assets\/image\.\w+\.png"/);
  });

  test("publishes a shadow's image as a file", () => {
    const plugin = { tiddlers: { '$:/p/dot.png': { type: 'image/png', text: 'AAAA' } } };
    const { body } = wikiOf({
      '$:/p': { type: 'application/json', fields: { 'plugin-type': 'plugin' }, text: JSON.stringify(plugin) },
      Page: '[img[$:/p/dot.png]]',
    });
    expect(body('Page').html).toMatch(/src="\/assets\/dot\.\w+\.png"/);
    expect(body('Page').assets[0][1]).toBe('AAAA');
  });
});

describe('what is interactive in TW5', () => {
  test('tabs hold every panel, with the default open', () => {
    const output = html('<<tabs "Fern Moss" Moss>>');
    expect(plainTextOf(output)).toBe('The fern A plant. Moss Soft.');
    expect(output).toMatch(/ open><summary>Moss/);
  });

  test('a popup stays within its sentence', () => {
    const popup = '<$button popup="$:/state/n">1</$button><$reveal type="popup" state="$:/state/n">Note</$reveal>';
    expect(html(`Before<sup>${popup}</sup> after.`)).toBe(
      '<div class="tc-paragraph">Before<sup><details class="disclosure tc-inline-popup"><summary>1</summary>' +
        '<div class="disclosure-panel">Note</div></details></sup> after.</div>',
    );
  });

  test.each([
    '<$radio tiddler="$:/state/a" value="a">No</$radio><$radio tiddler="$:/state/a" value="b">Yes</$radio>',
    '<$select tiddler="$:/state/a"><option>a</option><optgroup><option value="b">Yes</option></optgroup></$select>',
    '<$button><$action-listops $tiddler="$:/state/a" $field="text" $subfilter="+[toggle[b]]"/>Yes</$button>',
  ])('a reveal is labelled by %s', (control) => {
    const output = html(`${control}<$reveal type="match" state="$:/state/a" text="b">Panel</$reveal>`);
    expect(output).toContain('<summary>Yes</summary><div class="disclosure-panel">Panel</div>');
  });

  test('a reveal and its button become one disclosure', () => {
    const output = html(`<$reveal type="nomatch" state="$:/state/a" text="show">
<$button set="$:/state/a" setTo="show">Show me</$button></$reveal>
<$reveal type="match" state="$:/state/a" text="show"><$button set="$:/state/a" setTo="hide">Hide</$button> Secret</$reveal>`);
    expect(output).toContain('<summary>Show me</summary>');
    expect(plainTextOf(output)).toBe('Show me Secret');
  });

  test('so do a popup, and a button that holds its own arrow', () => {
    expect(words('<$button popup="p">Open</$button><$reveal type="popup" state="p">Inside</$reveal>')).toBe(
      'Open Inside',
    );
    const arrow = '<$reveal type="match" state="s" text="on">v</$reveal>';
    const button = `<$button><$action-setfield $tiddler="s" text="on"/>${arrow}Title</$button>`;
    expect(words(`${button}<$reveal type="match" state="s" text="on">Inside</$reveal>`)).toBe('Title Inside');
  });

  test('a reveal that tests a condition stays shut', () => {
    expect(words('a<$reveal type="match" state="!!done" text="yes">Done</$reveal>')).toBe('a');
  });

  test('an expandable table of contents is whole, and ends where tags go round', () => {
    const output = html('<<toc-selective-expandable Plants>>');
    expect(plainTextOf(output)).toBe('The fern Moss Peat');
    expect(output).toContain('<details><summary><a href="/Moss/"');
  });

  test.each([
    '<$button to="Fern">Go</$button>',
    '<$button message="tm-modal" param="Fern">Go</$button>',
    '<$button><$action-navigate $to="Fern"/>Go</$button>',
    `<$button actions="<$action-navigate $to='Fern'/>">Go</$button>`,
  ])('%s is a link', (text) => expect(html(text)).toMatch(/<a href="\/Fern\/" data-tiddler="Fern"[^>]*>Go/));

  test('editing controls are inert', () => {
    const output = html('<$button message="tm-save-wiki">Save</$button><$checkbox tag="done">Done</$checkbox>');
    expect(output).not.toContain('<button');
    expect(output).toMatch(/<input[^>]* disabled/);
    expect(html('<$select tiddler=Moss><option>Hard.</option><option>Soft.</option></$select>')).toContain(
      '<option selected="">Soft.',
    );
  });
});

describe('other syntaxes and plugins', () => {
  test('transclusion works both ways', () => {
    expect(html('{{Old}}')).toContain('<span class="note">classic</span>');
    expect(words('{{Old}}')).toBe('classic A plant. see');
    expect(html('{{Notes}}')).toContain('<strong>marked</strong>');
    expect(words('{{Notes}}')).toBe('marked A plant.');
    expect(words('<$wikify name=w text="{{Notes}}"><$text text=<<w>>/></$wikify>')).toContain('marked');
    expect(words('{{{ [[Moss]backlinks[]] }}}')).toBe('Old');
  });

  test("a plugin's macros take arguments and know the current tiddler", () => {
    expect(html('<<greet Ann mark:"!">>')).toBe('<p>Hello, <strong>Ann</strong>!</p>');
    expect(html('<<box "{{Fern}}">>')).toBe('<div class="box">A plant.</div>');
    expect(words('<$tiddler tiddler=Moss><<where>></$tiddler>')).toBe('Moss');
    expect(html('<b title=<<greet Ann>>/>')).toContain('title="Hello, Ann"');
  });
});

describe('problems', () => {
  test('name the tiddler and line that hold the call', () => {
    expect(problems('a\nb\n<<gret x>>')).toEqual([['unknown-macro', 'Page', 3]]);
    expect(problems('{{Faulty}}')).toEqual([
      ['macro-failed', 'Faulty', 3],
      ['unknown-macro', 'Faulty', 3],
    ]);
  });

  test('a missing widget keeps its content', () => {
    expect(words('<$gone>kept</$gone>')).toBe('kept');
    expect(problems('<$gone>kept</$gone>')).toEqual([['unknown-macro', 'Page', 1]]);
  });

  test('a cycle is cut where it comes round', () => {
    expect(words('before {{Loop}} after')).toBe('before round after');
    expect(problems('{{Loop}}')).toEqual([['transclusion-cycle', 'Loop', 1]]);
    expect(problems('\n<<again>>')).toEqual([['transclusion-cycle', 'Page', 2]]);
  });

  test('runaway expansion is cut off', () => {
    const steps = Array.from({ length: 12 }, (_, n) => `\\define m${n}() ${`<<m${n + 1}>>`.repeat(9)}`);
    const text = `${steps.join('\n')}\n\\define m12() ${'word '.repeat(2000)}\n\n<<m0>>`;
    expect(problems(text)).toEqual([['runaway-expansion', 'Page', 15]]);
  });
});

test('an unlisted tiddler is in no list, but knows its own tags', () => {
  for (const filter of [
    '[tag[Plants]]',
    '[prefix[H]]',
    '[[Plants]tagging[]]',
    '[[Fern]backlinks[]]',
    '[search[Quiet]]',
  ])
    expect(words(`<<list-links "${filter}">>`)).not.toContain('Hidden');
  expect(words('{{Hidden}}')).toBe('Quiet plant Fern');
});

test('view templates and the body cascade show a tiddler that has only fields', () => {
  const { html: page } = wikiOf({
    Ann: { tags: ['Person'], fields: { born: '1901' } },
    Plain: 'Just text',
    '$:/footer': {
      tags: ['$:/tags/ViewTemplate'],
      text: '<$list filter="[all[current]has[born]]">Born {{!!born}}</$list>',
    },
    '$:/rule': {
      tags: ['$:/tags/ViewTemplateBodyFilter'],
      fields: { 'list-before': '' },
      text: '[tag[Person]then[$:/card]]',
    },
    '$:/empty-tabs': { tags: ['$:/tags/ViewTemplate'], text: '<<tabs "$:/links $:/more">>' },
    '$:/card': 'Card of {{!!title}}',
  });
  expect(plainTextOf(page('Ann'))).toBe('Card of Ann Born 1901');
  expect(page('Plain')).toBe('<p>Just text</p>');
});

test.each([
  ['5.1.22', true],
  ['5.3.0', false],
])('in a wiki saved with core %s, CamelCase links: %s', (version, links) => {
  const core = { type: 'application/json', text: '{}', fields: { 'plugin-type': 'plugin', version } };
  expect(wikiOf({ '$:/core': core, Page: 'FernFrond' }).html('Page').includes('<a')).toBe(links);
});

test('a heading holds no paragraph', () => {
  expect(html('<h2>\n\nTitle\n\n</h2>')).toMatch(/^<h2 id="title">Title/);
});
