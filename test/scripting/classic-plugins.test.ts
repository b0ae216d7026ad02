import { describe, expect, test } from 'vitest';
import { macro, plugin, render, resultOf, shortenTimeLimit } from './support.ts';

const NOTES = [
  {
    title: 'b',
    text: '!One\nfirst\n!Two\n[[A]] [[Gone]]',
    tags: ['x', 'two words'],
    modified: '202401021530',
    fields: { size: '3' },
  },
  { title: 'A', text: '|Colour|red|', tags: ['x'], modified: '202402030000' },
];
const titles = (list) => `${list}.map(function (t) { return t.title; })`;

test.each([
  [titles('store.getTaggedTiddlers("x")'), ['A', 'b']],
  [titles('store.getTaggedTiddlers("x", "modified")'), ['b', 'A']],
  [titles('store.getTiddlers("title", "excludeLists")'), ['A', 'b']],
  [titles('store.filterTiddlers("[tag[x]][sort[-title]]")'), ['b', 'A']],
  [titles('store.getReferringTiddlers("A")'), ['b']],
  [titles('store.search(/FIRST/i, "title", "excludeLists")'), ['b']],
  [
    '[store.getTiddlerText("b##One"), store.getTiddlerSlice("A", "Colour"), store.getTiddlerText("No", "d")]',
    ['first', 'red', 'd'],
  ],
  ['[store.calcAllSlices("A"), store.getValue("b", "size"), store.getTiddler("No")]', [{ Colour: 'red' }, '3', null]],
  [
    'store.getTags().slice(-2)',
    [
      ['two words', 1],
      ['x', 2],
    ],
  ],
  ['[store.getTiddler("b").getTags(), store.getTiddler("b").tags.containsAll(["x"])]', ['x [[two words]]', true]],
  ['store.getTiddler("b").modified.formatString("DDD DDth MMM YYYY 0hh:0mm")', 'Tuesday 2nd January 2024 15:30'],
  [
    '[tiddler instanceof Tiddler, store instanceof TiddlyWiki, params instanceof Array, new Tiddler("N").text]',
    [true, true, true, ''],
  ],
  ['"a k:\'v w\' k: [[x y]] e:{{1+1}}".parseParams("anon", null, true)[0]', { anon: ['a'], k: ['v w', 'x y'], e: [2] }],
  ['"a with:b c".parseParams("name", null, false, false, true)[0]', { name: ['a'], with: ['b', 'c'] }],
  ['"a:b \\"\\" {{1+1}}".readMacroParams(true)', ['a:b', '', '1+1']],
  [
    '["%1 %0".format(["a", "b"]), "%0".format("c"), String.zeroPad(7, 3), "<".htmlEncode()]',
    ['b a', 'c', '007', '&lt;'],
  ],
  [
    '[[4, 5].find(5), [4, 5].find(function (n) { return n > 4; }), merge({ a: 1 }, { a: 2, b: 3 }, true)]',
    [1, 5, { a: 1, b: 3 }],
  ],
  ['(function () { var keys = []; for (var key in [1]) keys.push(key); return keys; })()', ['0']],
  ['[wikifyPlainText("\'\'a\'\' [[b]]"), story.findContainingTiddler(place).getAttribute("tiddler")]', ['a b', 'Page']],
  ['story.findContainingTiddler(place).id.substr(story.idPrefix.length)', 'Page'],
])('%s', async (code, expected) => {
  expect(await resultOf(code, NOTES)).toEqual(expected);
});

describe('output', () => {
  const htmlOf = async (body) => (await render('<<m>>', [...NOTES, plugin('P', macro('m', body))])).html;

  test('text and attributes are escaped', async () => {
    expect(await htmlOf('createTiddlyElement(place, "B", "i", "c", "<&amp;>", { title: \'"&lt;\' })')).toBe(
      '<p><b class="c" id="i" title="&quot;&amp;lt;">&lt;&amp;amp;&gt;</b></p>',
    );
  });

  test('links lead to pages that exist', async () => {
    expect(await htmlOf('createTiddlyLink(place, "A", true); createTiddlyLink(place, "No", true)')).toBe(
      '<p><a href="A" data-tiddler="A">A</a><a data-tiddler="No">No</a></p>',
    );
  });

  test('a button that opens a tag or tiddler becomes a link', async () => {
    const html = await htmlOf(
      'createTiddlyButton(place, "x", "", onClickTag).setAttribute("tag", "A"); createTiddlyButton(place, "y", "", onClickTiddlerLink).setAttribute("tiddlyLink", "b")',
    );
    expect(html).toBe(
      '<p><a class="tag" data-tag href="A" data-tiddler="A">x</a><a href="b" data-tiddler="b">y</a></p>',
    );
  });

  test('wikified pieces keep their line breaks, and blocks leave the paragraph', async () => {
    expect(await htmlOf('wikify("a\\n", place); wikify("{{{<&lt;}}}", place)')).toBe(
      '<p>a<br><code>&lt;&amp;lt;</code></p>',
    );
    expect(await htmlOf('wikify("*a", createTiddlyElement(place, "span"))')).toBe('<ul><li>a</li></ul>');
  });

  test("Classic's own handlers can be called", async () => {
    expect(await htmlOf('config.macros.tiddler.handler(place, "tiddler", ["b##One"])')).toBe('<p>first</p>');
  });

  test('a core handler goes by changed params, and keeps the named arguments of unchanged ones', async () => {
    const code = `${macro('m', 'config.macros.slider.handler(place, "slider", ["id", params[0] + "##One", "more"], wikifier, paramString)')}
      ${macro('n', 'config.macros.list.handler(place, "list", params, wikifier, paramString)')}`;
    const source = '<<m b>><<n filter "[tag[no]]" emptyMessage:"None yet">>';
    const { html, diagnostics } = await render(source, [...NOTES, plugin('P', code)]);
    expect(diagnostics).toEqual([]);
    expect(html).toMatch(/<summary>more<\/summary>.*first.*None yet/);
  });

  test('properties become attributes', async () => {
    const set = (tag, property, value) => `createTiddlyElement(place, "${tag}").${property} = ${value};`;
    const html = await htmlOf(
      set('i', 'style.cssFloat', '"left"') +
        'createTiddlyCheckbox(place, "", true).className = "";' +
        set('a', 'name', '"n"') +
        set('ol', 'start', 3),
    );
    expect(html).toBe(
      '<p><i style="float: left;"></i><input type="checkbox" checked><a name="n"></a></p><ol start="3"></ol>',
    );
  });
});

test.each(['text/x-tiddlywiki', 'text/x-wikklytext', 'text/vnd.tiddlywiki', 'text/markdown'])(
  'a macro is callable from %s',
  async (type) => {
    const code = macro(
      'm',
      'wikify("\'\'" + params.join("+") + "\'\' " + paramString.readMacroParams().length + tiddler.title, place)',
    );
    const { html, diagnostics } = await render('<<m a "b c">>', [plugin('P', code)], { type });
    expect(diagnostics).toEqual([]);
    expect(html).toContain('<strong>a+b c</strong> 2Page');
  },
);

test('plugins load in title order, after what they require, unless disabled', async () => {
  const log = (title, head = '', tags = []) =>
    plugin(title, `${head}\n(window.log = window.log || []).push(tiddler.title)`, tags);
  const plugins = [
    log('a'),
    log('C'),
    log('B', '/*\n|Requires|b|\n*/'),
    log('b'),
    log('D', '', ['systemConfigDisable']),
  ];
  expect(await resultOf('log', plugins)).toEqual(['b', 'B', 'C', 'a']);
});

test('a plugin fails alone, with one warning, also where no macro is called', async () => {
  const plugins = [
    plugin('A', '\nstory.closeAllDoors();'),
    plugin('B', '\n\nvar = 1'),
    plugin('C', 'new XMLHttpRequest().send();'),
    plugin('D', `${macro('m', 'wikify("ok", place)')}\nalert("Hi")`),
    plugin('E', 'config.formatters.push({ match: "(" })'),
  ];
  const { html, diagnostics } = await render('<<m>> <<m>>', plugins);
  expect(html).toBe('<p>ok ok</p>');
  expect(diagnostics).toMatchObject([
    { severity: 'warning', message: expect.stringMatching(/"A".*story\.closeAllDoors/), line: 2 },
    { severity: 'warning', message: expect.stringMatching(/"B".*Unexpected/), line: 3 },
    { severity: 'warning', message: expect.stringMatching(/"C".*network/) },
    { severity: 'notice', message: 'The plugin "D" says: Hi', line: 2 },
    { severity: 'warning', message: expect.stringMatching(/"E".*regular expression/) },
  ]);
  expect((await render('plain', plugins)).diagnostics).toEqual(diagnostics);
});

test('a plugin may extend jQuery and use it', async () => {
  const code = `jQuery.fn.shout = function () { return this.text(this.text().toUpperCase()); };
    ${macro('m', 'jQuery("<b>hush</b>").shout().appendTo(place)')}`;
  expect(await render('<<m>>', [plugin('P', code)])).toEqual({ html: '<p><b>HUSH</b></p>', diagnostics: [] });
});

test('a failing call names the plugin and the calling line', async () => {
  const { diagnostics } = await render('\n<<m>>', [plugin('P', `\n\n${macro('m', 'nope()')}`)]);
  expect(diagnostics).toMatchObject([
    { message: expect.stringMatching(/"m" of the plugin "P".*nope/), hint: expect.stringContaining('line 3'), line: 2 },
  ]);
});

test('a macro is started before its first call, may be asynchronous, and may not make a malformed element', async () => {
  const code = `config.macros.m = { init() { this.word = "ready"; }, async handler(place) { await 0; wikify(this.word, place); } };
    config.macros.late = { async handler() { await 0; nope(); } };
    ${macro('odd', 'createTiddlyElement(place, "a b")')}`;
  const { html, diagnostics } = await render('<<m>> <<late>> <<odd>>', [plugin('P', code)]);
  expect(html).toContain('ready');
  expect(diagnostics.map(({ message }) => message)).toEqual([
    expect.stringMatching(/"late".*nope/),
    expect.stringMatching(/"odd".*"a b"/),
  ]);
});

test('endless loops cost only their own plugin or call', async () => {
  shortenTimeLimit();
  const plugins = [
    plugin('A', 'window.half = 1; for (;;);'),
    plugin('B', macro('spin', 'for (;;);') + macro('m', 'wikify(typeof half, place)')),
  ];
  const { html, diagnostics } = await render('<<spin>> <<m>>', plugins);
  expect(html).toContain('</span> undefined');
  expect(diagnostics.map(({ message }) => message)).toEqual([
    expect.stringMatching(/"A".*limit/),
    expect.stringMatching(/"spin".*limit/),
  ]);
});

test('a plugin may replace or wrap a macro of the core, which stands in where that fails', async () => {
  const code = `${macro('tiddler', 'story.explode()')}
    var old = config.macros.version.handler;
    ${macro('version', 'createTiddlyText(place, "v"); old.apply(this, arguments)')}
    ${macro('br', 'story.explode()')} ${macro('echo', 'createTiddlyText(place, "mine")')}`;
  const tiddlers = [...NOTES, plugin('P', code)];
  expect((await render('<<tiddler b##One>> <<version>><<br>><<echo a>>', tiddlers)).html).toMatch(
    /^<p>first v2[\d.]+<br>mine<\/p>$/,
  );
  expect((await render('<<echo a>>', tiddlers, { type: 'text/x-wikklytext' })).html).toBe('<p>a</p>');
});

test('code may take over the names `tiddler` and `place`', async () => {
  const tiddlers = [plugin('P', `var tiddler = 1, place = 2; ${macro('m', 'wikify(params[0], place)')}`)];
  expect(
    (await render('<<m {{tiddler.title}}>> <<m {{var tiddler = "5"; tiddler}}>> <<m {{tiddler.title}}>>', tiddlers))
      .html,
  ).toBe('<p>Page 5 Page</p>');
});

test("a plugin's shadow tiddler can be transcluded", async () => {
  expect((await render('<<tiddler S>>', [plugin('P', 'config.shadowTiddlers.S = "//s//"')])).html).toBe(
    '<p><em>s</em></p>',
  );
});

test('expressions need no plugin, and one that fails spoils only its call', async () => {
  const { html, diagnostics } = await render('<<echo {{tiddler.title + 6 * 7}}>>\n<<echo {{nope}}>>');
  expect(html).toMatch(/^<p>Page42<br><span class="render-problem"/);
  expect(diagnostics).toMatchObject([{ message: expect.stringContaining('nope is not defined'), line: 2 }]);
});

test("Classic's helpers stay off our globals", async () => {
  await resultOf('(document.defaultView.leak = Object.prototype.leak = 1)');
  expect([''.format, [].contains, new Date().formatString, globalThis.store, globalThis.leak]).toEqual(
    Array(5).fill(undefined),
  );
});

test('elements have the table methods and the properties that old plugins use', async () => {
  const body = `var table = createTiddlyElement(place, 'table');
    var cell = table.insertRow(-1).insertCell(-1);
    cell.colSpan = 2;
    cell.innerText = '<last>';
    table.insertRow(0).insertCell().innerText = cell.innerText.length;
    table.rows[0].insertCell(0).innerText = table.rows[0].cells.length;`;
  expect((await render('<<grid>>', [plugin('Grid', macro('grid', body))])).html).toBe(
    '<table><tbody><tr><td>2</td><td>6</td></tr><tr><td colspan="2">&lt;last&gt;</td></tr></tbody></table>',
  );
});

test("config has Classic's labels and patterns", async () => {
  const code = `[config.views.wikified.dateFormat, config.options.txtUserName,
    'a WikiWord, Word'.match(new RegExp(config.textPrimitives.wikiLink, 'g'))]`;
  expect(await resultOf(code)).toEqual(['DD MMM YYYY', 'YourName', ['WikiWord']]);
});

test('the current tiddler keeps its place in the store', async () => {
  const body = 'store.forEachTiddler(function (title) { createTiddlyText(place, title + ";"); })';
  const tiddlers = [{ title: 'Z' }, { title: 'Page' }, plugin('Each', macro('each', body))];
  expect((await render('<<each>>', tiddlers)).html).toBe('<p>Z;Page;Each;</p>');
});
