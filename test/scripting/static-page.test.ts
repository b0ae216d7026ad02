import { describe, expect, test } from 'vitest';
import { tid } from '../support/scratch.ts';
import { buildSite } from '../support/site.ts';
import { macro, plugin, render } from './support.ts';

const NOTES = [
  { title: 'One', text: 'first' },
  { title: 'Two', text: 'second <<slider id One deeper>>' },
];

async function htmlOf(text, code = '', options = {}) {
  const { html, diagnostics } = await render(text, [...NOTES, plugin('P', code)], options);
  expect(diagnostics).toEqual([]);
  return html.replace(/ name="tabs-[^"]*"/g, '');
}

const section = (label, content, kind = 'disclosure', open = '') =>
  `<details class="${kind}"${open}><summary>${label}</summary><div class="${kind}-panel">${content}</div></details>`;

test.each([
  'a\nb\n\nc',
  "''bold'' //slanted// --struck-- @@marked@@ {{{code}}} {{box{boxed}}}",
  '!Heading\ntext\n*a\n**b\n#c\n----\n>quoted',
  '[[One]] [[label|Two]] [[Gone]] [[out|https://example.org/]] [[part|One##Part]]',
  '{{{\nplain\n}}}\n//{{{\nvar a;\n//}}}',
  "''a\n\nb''",
  '<<slider id One more tip>>',
  '<<tabs row A "" One B "" Two>>',
  '<<tiddler One>> <<search>><<option chkAnimate>><<saveChanges>>',
])('the core gives the HTML of our own parser for %j', async (text) => {
  const own = (await render(text, NOTES)).html.replace(/ name="tabs-[^"]*"/g, '');
  expect(await htmlOf(text)).toBe(own);
});

test("the core's gradient of strips becomes one of CSS", async () => {
  expect(await htmlOf('<<gradient vert #000 #fff>>in>>')).toMatch(
    /^<div class="gradient" style="background:linear-gradient\(to bottom,rgb\(0, 0, 0\),[^"]*"><p>in<\/p><\/div>$/,
  );
});

describe('plugins change the markup', () => {
  test.each([
    [
      'by a formatter that hides text',
      'config.formatters.push({ name: "x", match: "<x>", handler(w) { w.nextMatch = w.source.indexOf("</x>") + 4; } })',
      'a<x>secret</x>',
      '<p>a</p>',
    ],
    [
      'by patching a formatter',
      'config.formatters[config.formatters.findByField("name", "wikiLink")].handler = (w) => w.outputText(w.output, w.matchStart, w.nextMatch)',
      'McLean',
      '<p>McLean</p>',
    ],
    ['by removing a block', macro('m', 'place.remove()'), 'a{{x{<<m>>secret}}}', '<p>a</p>'],
    ['by removing the whole text', macro('m', 'place.remove()'), '<<m>>secret', ''],
    ['by wrapping wikify', 'var old = wikify; wikify = (text, ...rest) => old(text + "!", ...rest)', 'a', '<p>a!</p>'],
  ])('%s', async (_how, code, text, expected) => expect(await htmlOf(text, code)).toBe(expected));
});

describe('controls', () => {
  const PANEL = 'var panel = createTiddlyElement(place, "div"); panel.style.display = "none";';
  const TOGGLE = 'panel.style.display = panel.style.display == "none" ? "block" : "none"';

  test.each([
    ['a handler', `createTiddlyButton(place, "open", "", () => { ${TOGGLE} }); ${PANEL} wikify("in", panel)`],
    [
      'jQuery',
      `jQuery("<span>open</span>").appendTo(place).click(() => jQuery(panel).show()); ${PANEL} wikify("in", panel)`,
    ],
    ['a lazy panel', `createTiddlyButton(place, "open", "", () => { wikify("in", panel); ${TOGGLE} }); ${PANEL}`],
    [
      'a class',
      `createTiddlyButton(place, "open", "", () => panel.className = ""); var panel = createTiddlyElement(place, "div", null, "shut", "in")`,
    ],
    [
      'an attribute',
      `place.innerHTML = '<a href="javascript:;" onclick="jQuery(this).next().show()">open</a><div style="display:none">in</div>'`,
    ],
    ['a popup', 'createTiddlyButton(place, "open", "", function () { wikify("in", Popup.create(this, "div")); })'],
  ])('what opens through %s becomes a section', async (_how, body) => {
    const code = `setStylesheet(".shut { display: none }", "p"); ${macro('m', body)}`;
    expect(await htmlOf('<<m>>', code)).toBe(section('open', '<p>in</p>'));
  });

  test("a plugin's own tabs close one another", async () => {
    const body = `var row = createTiddlyElement(place, "div"), panels = params.map((name, at) => {
        createTiddlyButton(row, name, "", () => panels.forEach((one, own) => one.style.display = own == at ? "" : "none"));
        return createTiddlyElement(place, "div", null, null, "in " + name, { style: at ? "display:none" : "" });
      })`;
    const tabs = section('a', '<p>in a</p>', 'tab', ' open') + section('b', '<p>in b</p>', 'tab');
    expect(await htmlOf('<<m a b>>', macro('m', body))).toBe(`<div><div class="tabs">${tabs}</div></div>`);
  });

  test('tabs that show themselves end', async () => {
    const { html } = await render('<<tabs id A "" One B "" Page>>', [...NOTES, plugin('P', '')]);
    expect(html.match(/first/g)).toHaveLength(2);
  });

  test('a click changes neither the page nor the wiki', async () => {
    const click = 'this.textContent = "changed"; store.saveTiddler("One", "One", "lost"); config.options.chkX = true;';
    const body = `createTiddlyButton(place, "open", "", function () { ${click} ${TOGGLE} }); ${PANEL} wikify("in", panel)`;
    const probe =
      'createTiddlyButton(place, "later", "", () => { wikify("<<tiddler One>> " + config.options.chkX, panel);';
    const code = macro('m', body) + macro('n', `${probe} ${TOGGLE} }); ${PANEL}`);
    expect(await htmlOf('<<m>><<n>>', code)).toBe(
      section('open', '<p>in</p>') + section('later', '<p>first undefined</p>'),
    );
  });

  test('one that opens a tiddler is a link', async () => {
    const text = `<html><a href="javascript:;" onclick="story.displayTiddler(null, 'One')">go</a></html>`;
    expect(await htmlOf(text)).toBe('<p><a href="One" data-tiddler="One">go</a></p>');
  });

  test('one that does nothing here goes, with its brackets, unless a sentence needs its words', async () => {
    const code = macro('m', 'createTiddlyButton(place, "edit", "", () => {}, params[0])');
    const text = 'a\n----\n[<<m>> | <<m link>> | <<newTiddler>>]\n----\nYou may <<m link>> it.';
    expect(await htmlOf(text, code)).toBe('<p>a</p><hr><p>You may edit it.</p>');
  });

  test("an author's own script stays, unless it needs the wiki", async () => {
    const own = '<b onclick="this.remove()">a</b>';
    expect(await htmlOf(`<html>${own}<b onclick="saveChanges()">b</b><base href="x"></html>`)).toBe(
      `<p>${own}<b>b</b></p>`,
    );
  });

  test('a form that is a tool leaves nothing', async () => {
    const form =
      '<form><input value="find" onchange="story.search()"><input type="button" onclick="story.search()"></form>';
    expect(await htmlOf(`a<html>${form}</html>`)).toBe('<p>a</p>');
  });

  test('a form has its fields by name, and shows their values', async () => {
    const body = `place.innerHTML = '<form><input name="age"><input type="submit"></form>';
      Object.assign(place.firstChild.age, { value: 7, onchange() {} })`;
    expect(await htmlOf('<<m>>', macro('m', body))).toBe('<form><span class="field-value">7</span></form>');
  });
});

describe('a whole site', () => {
  const note = (title, text, tags = '') => [`content/${title}.tid`, tid({ title, tags }, text)];
  const siteOf = (...notes) => buildSite(Object.fromEntries(notes), { url: 'https://example.org/' });

  test('text that no control reveals is in no page or feed, and styles set once reach every page that needs them', async () => {
    const body = `createTiddlyElement(place, "span", null, "gone", "sec" + "ret"); createTiddlyElement(place, "b", null, "red", "r");
      if (!window.done) setStylesheet(".gone { display: none } .red { font-size: 2em }", "once"); window.done = true;
      place.lastChild.setAttribute("raw", "sec" + "ret")`;
    const { files, body: bodyOf } = await siteOf(
      note('P', macro('m', body), 'systemConfig'),
      note('StyleSheet', '.viewer .quiet { display: none } .tip i { display: none } .tip:hover i { display: inline }'),
      note('A', '<<m>> {{quiet{secret}}} @@display:none;secret@@ <html><u class="tip">t<i>hint</i></u></html>'),
      note('B', '<<m>>'),
      note('C', 'plain'),
    );
    const showing = Object.keys(files).filter((path) => !path.startsWith('api/') && files[path].includes('secret'));
    expect(showing).toEqual([]);
    expect(bodyOf('A')).toContain('hint');
    expect(['A', 'B', 'C'].map((title) => bodyOf(title).includes('font-size: 2em'))).toEqual([true, true, false]);
  });

  const GIF = 'R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7';

  test.each([
    ['with no plugin', []],
    ['with a plugin', [note('P', '', 'systemConfig')]],
  ])('an attached picture becomes a file, %s', async (_how, plugins) => {
    const picture = note('dot.gif', `!type\nimage/gif\n!data\ndata:image/gif;base64,${GIF}`, 'attachment');
    const { files, body } = await siteOf(
      picture,
      note('A', '[img[dot.gif]]'),
      note('MainMenu', '[img[menu.gif][A]]'),
      note('menu.gif', `!data\ndata:image/gif;base64,${GIF}`, 'attachment excludeLists'),
      ...plugins,
    );
    const [, path] = /<img src="\/(assets\/dot\.\w+\.gif)"/.exec(body('A'));
    expect([files[path], files[path.replace('dot', 'menu')]]).toEqual(Array(2).fill(expect.stringMatching(/^GIF89a/)));
  });
});

describe('formulas and code', () => {
  const formulasIn = (html) => Array.from(html.matchAll(/x-tex">(.*?)</g), ([, tex]) => tex.replaceAll('&#x27;', "'"));
  const TEXT = String.raw`$a''b$ \(c--d\) $$e$$ \[f\] \begin{eqnarray}g\end{eqnarray}`;
  const ALWAYS = ['c--d', 'e', 'f', String.raw`\begin{align}g\end{align}`];

  test('jsMath fails to fetch its library, and KaTeX stands in', async () => {
    const html = await htmlOf(String.raw`\$5 ${TEXT}`, 'jsMath = {}; alert("not found"); new XMLHttpRequest().send();');
    expect(formulasIn(html)).toEqual(["a''b", ...ALWAYS]);
    expect(html).toMatch(/^<p>\$5 /);
  });

  test('MathJax reads single dollars only when told to', async () => {
    expect(formulasIn(await htmlOf(TEXT.replace("''", ''), 'MathJax.Hub.Config({})'))).toEqual(ALWAYS);
    expect(formulasIn(await htmlOf('$a$', 'MathJax.Hub.Config({ tex2jax: { inlineMath: [["$", "$"]] } })'))).toEqual([
      'a',
    ]);
  });

  test.each([
    '<pre class="brush: jscript; gutter: false">var a;</pre>',
    '<textarea name="code" class="js:nogutter">var a;</textarea>',
    '<div class="syntaxhighlighter js"><table><td class="gutter">1</td><td class="code"><div class="line">var&nbsp;a;</div></table></div>',
  ])("SyntaxHighlighter's %s is highlighted", async (markup) => {
    expect(await htmlOf(`<html>${markup}</html>`)).toMatch(
      /^<pre[^>]*><code class="language-js"><span[^>]*>var<\/span> a;</,
    );
  });
});

describe("tidpress's own markup inside the core's text", () => {
  const plugins = [
    {
      name: 'p',
      macros: { twice: ({ wikify }, words) => [wikify(words), wikify(words)] },
      fences: { shout: (_context, code) => code.toUpperCase() },
    },
  ];
  const code = macro('m', 'createTiddlyText(place, "m")') + macro('call', 'invokeMacro(place, "twice", "x")');

  test.each([
    ['<<twice "<<m>>">> <<call>>', '<p>mm xx</p>'],
    ['<?js\nconst f = () => "made"\n?>\n<<f>>', '<p>made</p>'],
    ['{{{shout\nquiet\n}}}', '<p>QUIET</p>'],
    ['[[Seeds]]@garden', '<p><a class="space-link" href="https://garden.example.org/Seeds">Seeds</a></p>'],
  ])('%j', async (text, expected) => {
    expect(await htmlOf(text, code, { plugins, spaceUrl: 'https://{space}.example.org/' })).toBe(expected);
  });

  test('a tiddler is rendered in its own syntax, whoever asks', async () => {
    const note = { title: 'Note', text: '**md**', type: 'text/markdown' };
    const show = macro('show', 'var note = store.getTiddler("Note"); wikify(note.text, place, null, note)');
    const { html } = await render('<<tiddler Note>> <<show>>', [note, plugin('P', show)]);
    expect(html.match(/<strong>md<\/strong>/g)).toHaveLength(2);
  });

  test('a problem in a transcluded text has its own line', async () => {
    const { diagnostics } = await render('<<tiddler Inner>>', [
      { title: 'Inner', text: '\n\n<<nope>>' },
      plugin('P', ''),
    ]);
    expect(diagnostics).toMatchObject([{ code: 'unknown-macro', line: 3 }]);
  });
});
