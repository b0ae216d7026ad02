import { expect, test } from 'vitest';
import { NO_OBSERVER } from '../../src/syntaxes/tw5/adapter/observer.ts';
import { TiddlyWiki } from '../../src/syntaxes/tw5/adapter/tiddlywiki.ts';
import { Collection } from '../../src/wiki/collection.ts';
import { jsModule, note, wikiOf } from './support.ts';

/** A module that wraps a method of a core widget. In `body`, `run()` calls the original. */
const patch = (widget: string, method: string, body: string) =>
  jsModule(
    'widget',
    `var prototype = require("$:/core/modules/widgets/" + "${widget}.js").${widget}.prototype, original = prototype.${method};
    prototype.${method} = function(...args) { const run = () => original.apply(this, args); ${body} };`,
  );
const mark = 'run(); this.domNodes[0].setAttribute("data-patched", "yes");';
const append = 'run(); args[0].insertBefore(this.document.createTextNode("!"), args[1]);';
const FERN = '<a href="/Fern/" data-tiddler="Fern"';

test.each([
  ['transclude', 'render', append, '{{Fern}}.', '<p>Green!.</p>'],
  ['transclude', 'renderChildren', append, '{{Fern}}.', '<p>Green!.</p>'],
  ['link', 'renderLink', mark, '[[Fern]]', '<p><a data-patched="yes" href="/Fern/" data-tiddler="Fern">Fern</a></p>'],
  ['link', 'renderLink', append, '[[Fern]]', `<p>${FERN}>Fern</a>!</p>`],
  [
    'link',
    'renderLink',
    'run(); this.domNodes[0].className += " own";',
    '[[Fern]]',
    `<p>${FERN} class="own">Fern</a></p>`,
  ],
  ['link', 'renderLink', 'this.to = "Fern"; run();', '[[Alias]]', `<p>${FERN}>Alias</a></p>`],
  ['link', 'renderLink', 'run(); this.domNodes[0].href = "/else/";', '[[Fern]]', '<p><a href="/else/">Fern</a></p>'],
  ['image', 'render', mark, '[img[dot.png]]', '<p><img src="/dot.png/" alt="" data-patched="yes" loading="lazy"></p>'],
  [
    'image',
    'execute',
    'run(); this.imageSource += ".png";',
    '[img[dot]]',
    '<p><img src="/dot.png/" alt="" loading="lazy"></p>',
  ],
  ['codeblock', 'render', mark, '```\na\n```', '<pre tabindex="0" data-patched="yes"><code>a</code></pre>'],
  ['codeblock', 'postRender', 'this.domNodes[0].innerHTML = "<b>drawn</b>";', '```\na\n```', '<pre><b>drawn</b></pre>'],
  ['text', 'render', append, 'a', '<p>a!</p>'],
  [
    'widget',
    'renderChildren',
    `if (this.tag === "b") { ${append} } else run();`,
    "''a'' <b>b</b>",
    '<p><strong>a</strong> <b>b!</b></p>',
  ],
  [
    'widget',
    'initialise',
    'run(); if (args[0]?.tag === "b") this.setVariable("v", "set");',
    '<b><<v>></b>',
    '<p><b>set</b></p>',
  ],
  [
    'widget',
    'makeChildWidget',
    'if (args[0].tag === "b") args[0] = { ...args[0], tag: "i" }; return run();',
    '<b>a</b>',
    '<p><i>a</i></p>',
  ],
  [
    'widget',
    'computeAttribute',
    'const value = run(); return value === "old" ? "new" : value;',
    '<b id=old>a</b>',
    '<p><b id="new">a</b></p>',
  ],
  ['widget', 'getStateQualifier', 'return "own";', '<<qualify a>>', '<p>a-own</p>'],
  ['widget', 'evaluateMacroModule', 'return args[0] === "made" ? "up" : run();', '<<made>>', '<p>up</p>'],
  [
    'widget',
    'invokeActionsByTag',
    'run(); this.wiki.setText("Fern", "text", null, "Started");',
    '{{Fern}}.',
    '<p>Started.</p>',
  ],
])("a plugin's patch of %s's %s takes effect: %s", (widget, method, body, text, expected) => {
  const { html } = wikiOf({
    '$:/patch': patch(widget, method, body),
    Fern: 'Green',
    'dot.png': { type: 'image/png', text: 'AAAA', role: 'attachment' },
    Page: text,
  });
  expect(html('Page')).toBe(expected);
});

test("a plugin's own tag operator is kept", () => {
  const own = jsModule(
    'filteroperator',
    `var core = require("$:/core/modules/filters/tag.js").tag;
    exports.tag = (source, operation, options) => operation.operand === "a" ? ["own"] : core(source, operation, options);`,
  );
  expect(wikiOf({ '$:/tag': own, Page: '<$text text={{{ [tag[a]] }}}/>' }).html('Page')).toBe('<p>own</p>');
});

test('links in tooltips do not go round', () => {
  const { html } = wikiOf({ Fern: '', Page: '\\define tv-wikilink-tooltip() See [[Fern]]\n[[Fern]]' });
  expect(html('Page')).toBe(`<p>${FERN} title="See Fern">Fern</a></p>`);
});

test("plain text goes without widgets only while they are the core's", () => {
  const world = { now: () => 0, random: () => 0 };
  const start = (...code) => new TiddlyWiki({ collection: new Collection(code), code, observer: NO_OBSERVER, world });
  expect(start(note('$:/patch', patch('button', 'render', 'run();'))).hasCoreTextWidgets).toBe(true);
  expect(start(note('$:/patch', patch('entity', 'render', 'run();'))).hasCoreTextWidgets).toBe(false);
});
