import { describe, expect, test } from 'vitest';
import { renderWikitext } from '../../src/site/render-wikitext.ts';
import { parse } from '../../src/syntaxes/classic/grammar.ts';
import { SourceText } from '../../src/syntaxes/classic/source.ts';
import { childrenOf } from '../../src/syntaxes/classic/tree.ts';
import { htmlOf, WIKKLY } from './render.ts';

describe('modern HTML', () => {
  test.each([
    ['a\nb\n \nc', '<p>a<br>b</p><p>c</p>'],
    ['a\r\n\r\n*b\r\n', '<p>a</p><ul><li>b</li></ul>'],
    ['!Tool Shed\ntext', '<h1 id="tool-shed">Tool Shed</h1><p>text</p>'],
    ["''a\n\nb''", '<p><strong>a</strong></p><p><strong>b</strong></p>'],
    ['//a\n*b\n//', '<p><em>a</em></p><ul><li><em>b</em></li></ul>'],
    ['@@color:red;\n*a\n@@', '<div style="color:red"><ul><li>a</li></ul></div>'],
    ['x {{n{a\n\nb}}} y', '<p>x <span class="n">a</span></p><p><span class="n">b</span> y</p>'],
    ['!a{{n{\nb}}}', '<h1 id="a">a</h1><div class="n">b</div>'],
    ['*a<br><br>b', '<ul><li><p>a</p><p>b</p></li></ul>'],
    ['a\n<html><div>b</html>\nc', '<p>a</p><div>b</div><p>c</p>'],
    ['a <html>b<div>c</div></div></html>', '<div>a b<div>c</div></div>'],
    ['@@colour:red;fontSize:2em;a@@', '<p><span style="font-size:2em">a</span></p>'],
    ['@@color:red@@ a; b', '<p><mark>color:red</mark> a; b</p>'],
    ['|std::size; x|', '<table><tbody><tr><td>std::size; x</td></tr></tbody></table>'],
    ['[[a" b|x.html?a="1"]]', '<p><a href="x.html?a=&quot;1&quot;">a&quot; b</a></p>'],
    ['/***\na\n***/', '<p>a</p>'],
  ])('%j', async (text, html) => expect(await htmlOf(text)).toBe(html));

  test('a link to a section goes to its heading', async () => {
    const html = await htmlOf('[[see|Shed##Old Rakes]]', { tiddlers: [{ title: 'Shed', text: '!Old Rakes' }] });
    expect(html).toBe('<p><a href="Shed#old-rakes" data-tiddler="Shed">see</a></p>');
  });

  test('a commented fence names its language', async () => {
    expect(await htmlOf('//{{{\nvar a;\n//}}}')).toContain('language-javascript');
  });
});

test('nodes know where they stand in the text', () => {
  const text = "intro\n* a ''b'' <<m {{1+1}}>>\n<?js\nf()\n?>\n";
  const all = (node) => [node, ...childrenOf(node).flatMap(all)];
  const nodes = parse(new SourceText(text), 'classic').flatMap(all);
  const find = (type) => nodes.find((node) => node.type === type);
  expect(['list', 'format', 'macro', 'script'].map(find).map(({ start, end }) => text.slice(start, end))).toEqual([
    "* a ''b'' <<m {{1+1}}>>\n",
    "''b''",
    '<<m {{1+1}}>>',
    '<?js\nf()\n?>\n',
  ]);
  expect(find('macro').call.args).toEqual([{ value: { kind: 'expression', code: '1+1' } }]);
  expect(find('script')).toMatchObject({ language: 'js', code: '\nf()\n' });
});

describe('space links', () => {
  const spaceUrl = 'https://{space}.example.org';
  const link = (href, label) => `<a class="space-link" href="https://${href}">${label}</a>`;

  test.each([
    ['@Garden', link('garden.example.org', 'Garden')],
    ['[[@@garden]]', link('garden.example.org', 'garden')],
    ['[[ours|@@garden]]', link('garden.example.org', 'ours')],
    ['fern@garden.', `${link('garden.example.org/fern', 'fern')}.`],
    ['ToolShed@garden', link('garden.example.org/ToolShed', 'ToolShed')],
    ['[[Tool Shed]]@garden', link('garden.example.org/Tool%20Shed', 'Tool Shed')],
    ['[[shed|Tool Shed]]@garden', link('garden.example.org/Tool%20Shed', 'shed')],
    ['~@garden ~ToolShed@garden', '@garden ToolShed@garden'],
    ['ada@example.org @a', 'ada@example.org @a'],
    ['[[@name]]', '<a data-tiddler="@name">@name</a>'],
    ['@@marked@@', '<mark>marked</mark>'],
  ])('%s', async (text, html) => expect(await htmlOf(text, { spaceUrl })).toBe(`<p>${html}</p>`));

  test('the pattern may place the title', async () => {
    expect(await htmlOf('a@bb', { spaceUrl: 'https://x.org/{space}?t={title}' })).toContain('https://x.org/bb?t=a');
  });

  test('are off without a pattern', async () => expect(await htmlOf('fern@garden')).toBe('<p>fern@garden</p>'));
});

describe('WikklyText', () => {
  test.each([
    ['a\nb\n\nc', '<p>a b</p><p>c</p>'],
    ['<<set $REFLOW 0>>a\nb', '<p>a<br>b</p>'],
    ['a\n.\nb', '<p>a b</p>'],
    ['a /% c %/ b', '<p>ab</p>'],
    ['*a /% c %/\n*b', '<ul><li>a</li><li>b</li></ul>'],
    ['  * a\n  ** b\n  • c', '<ul><li> a<ul><li> b</li></ul></li><li> c</li></ul>'],
    ['*# a', '<ul><li># a</li></ul>'],
    ['  !!!!!!!a', '<h6 id="a">a</h6>'],
    [' |a|\n |b|', '<table><tbody><tr><td>a</td></tr><tr><td>b</td></tr></tbody></table>'],
    ['a -- b--c-- d', '<p>a — b<s>c</s> d</p>'],
    ['{{{}}&#x200b;};}}}', '<p><code>}}};</code></p>'],
    ['a {{{b\nc}}}', '<p>a </p><pre tabindex="0"><code>b\nc</code></pre>'],
    ['{{note{a}}}', '<p><span class="wikkly-note">a</span></p>'],
    ['{{note{\n*a\n}}}', '<div class="wikkly-note"><ul><li>a</li></ul></div>'],
    ["<NOWIKI>''a''\nb</nowiki>", "<p>''a''<br>b</p>"],
    ['"""a"""', '<p>&quot;&quot;&quot;a&quot;&quot;&quot;</p>'],
    ['[[#top]][[up|#top]]', '<p><a id="top"></a><a href="#top">up</a></p>'],
    ['&copy 1 &nope;', '<p>© 1 &amp;nope;</p>'],
    ['gopher://a.org/b,c', '<p><a href="gopher://a.org/b">gopher://a.org/b</a>,c</p>'],
    [
      'WikiWord94 (WikiWord) ABCDef ~WikiWord',
      '<p><a data-tiddler="WikiWord">WikiWord</a>94 (WikiWord) ABCDef WikiWord</p>',
    ],
    ['<< x>> <<9x>>', '<p>&lt;&lt; x&gt;&gt; &lt;&lt;9x&gt;&gt;</p>'],
    ['<<echo a>>\n\n<<echo b>>* c', '<p>ab* c</p>'],
    [`<<echo x"y z"'w' "a"""b" "c>>">>`, '<p>xy zwa&quot;&quot;&quot;bc&gt;&gt;</p>'],
    [String.raw`<<echo "\x41\u263a\101\q\"" \n>>`, '<p>A☺Aq&quot;\\n</p>'],
    ['<<set x 1>><<echos a<<get x>>c>>', '<p>a 1 c </p>'],
    ['<<set q 0>><<if_safe_mode "<<set q 1>>">><<get q>>', '<p>0</p>'],
    ['<<set q 0>><<if_safe_mode <<set q 1>>>><<get q>>', '<p>1</p>'],
    ['<<set $BASE_URL "https://a.org">>[[x|b.html]]', '<p><a href="https://a.org/b.html">x</a></p>'],
    ['<<set $SITE_URL "https://a.org">>[[x|$SITE/b]]', '<p><a href="https://a.org/b">x</a></p>'],
    ['<<version>>', '<p>1.6.0</p>'],
  ])('%j', async (text, html) => expect(await htmlOf(text, { type: WIKKLY })).toBe(html));

  test('a call that never closes is reported, and the rest is kept', async () => {
    const { html, diagnostics } = await renderWikitext("a\n<<echo it's>> <<echo b>>", { type: WIKKLY });
    expect(html).toBe("<p>a &lt;&lt;echo it's&gt;&gt; b</p>");
    expect(diagnostics).toMatchObject([{ code: 'unclosed-macro', line: 2 }]);
  });
});
