import fc from 'fast-check';
import { type DefaultTreeAdapterTypes, parse } from 'parse5';
import { expect, test } from 'vitest';
import { renderWikitext } from '../../src/index.ts';
import { sanitize } from '../../src/render/sanitize.ts';
import { runsOf } from '../support/long.ts';

const unmarked = (html: string) => html.replace(' data-confined=""', '');

test.each([
  ['<script>x()</script><style>a{}</style><iframe src="//example.org"></iframe>ok', 'ok'],
  ['<p onclick="x()" hidden popover>a</p>', '<p>a</p>'],
  ['<a href=" jav&#9;ascript:x()">a</a>', '<a>a</a>'],
  ['<a href="data:text/html,x">a</a>', '<a>a</a>'],
  ['<a href="a" target="_blank" rel="me opener">a</a>', '<a href="a" target="_blank" rel="noopener">a</a>'],
  ['<img src="data:image/svg+xml,x"><img src="data:image/png;base64,AA">', '<img><img src="data:image/png;base64,AA">'],
  ['<form action="/"><input name="a"><button>Go</button></form>', 'Go'],
  ['<input type="checkbox" checked>', '<input type="checkbox" checked="" disabled="">'],
  ['<svg onload="x()"><use href="#a"/><foreignObject>a</foreignObject></svg>', '<svg>a</svg>'],
  ['<div data-tiddler-body data-pagefind-meta="title:x" data-pagefind-ignore role="dialog">a</div>', '<div>a</div>'],
  ['<p style="position:fixed;inset:0;z-index:9;color:red">a</p>', '<p style="color:red">a</p>'],
  ['<p style="margin-top:-50px;width:100vw;padding:9999px;box-shadow:0 0 0 99em red">a</p>', '<p>a</p>'],
  ['<p style="background:url(//example.org);color:u\\72l(a);width:expression(1)">a</p>', '<p>a</p>'],
  [
    '<p id="main"><a href="#main">a</a><a href="#top">b</a></p>',
    '<p id="user-content-main"><a href="#user-content-main">a</a><a href="#top">b</a></p>',
  ],
  ['<img name="cookie"><a name="location">a</a>', '<img><a name="user-content-location">a</a>'],
])('%s', (html, expected) => {
  expect(unmarked(sanitize(html))).toBe(expected);
});

test.each([
  '<span class="render-problem" data-pagefind-ignore="">a</span>',
  '<a class="tag" data-tag="" href="/tags/a/" data-tiddler="a">a</a>',
  '<p style="color:#ff0000;background-color:rgba(0, 0, 0, .5);font-family:\'Noto Sans\', sans-serif">a</p>',
  '<div style="background:linear-gradient(to right, #000000, #111111)">a</div>',
  '<table><tbody><tr><td colspan="2" style="text-align:right">a</td></tr></tbody></table>',
  '<svg class="sparkline" viewBox="0 0 9 9" role="img" aria-label="1 2"><path d="M0 0h1"></path></svg>',
  '<a href="tel:1">a</a>',
])('%s is kept', (html) => {
  expect(unmarked(sanitize(html))).toBe(html);
});

test('markup with a class or style is marked, so that the body clips it', () => {
  expect(sanitize('<p>a</p><p class="modal">b</p>')).toBe('<p>a</p><p class="modal" data-confined="">b</p>');
  expect(sanitize('<p>a class="b"</p>')).not.toContain('data-confined');
});

test("the config changes tags and attributes, but cannot hand out the theme's", () => {
  const settings = {
    allowTags: ['iframe'],
    denyTags: ['img'],
    allowAttributes: { '*': ['data-*'] },
    denyAttributes: ['title'],
  };
  const html =
    '<iframe src="https://example.org/"></iframe><img src="a"><p title="a" data-a="b" data-tiddler-body>c</p>';
  expect(sanitize(html, settings)).toBe('<iframe src="https://example.org/"></iframe><p data-a="b">c</p>');
});

test('a tag inside an attribute stays text through the whole of rendering', async () => {
  const { html } = await renderWikitext('<p title="<h1><img src=x onerror=x()>">a</p>', {
    type: 'text/html',
    safe: true,
  });
  expect(html).toBe('<p title="&lt;h1&gt;&lt;img src=x onerror=x()&gt;">a</p>');
});

test('no mix of tags runs code or closes the element around it, and a second pass prefixes no id again', () => {
  const names =
    'div li ul p a table td tr svg math mi mtext button object select style title section dd h1 details'.split(' ');
  const piece = fc.constantFrom(
    ...names.flatMap((name) => [`<${name}>`, `</${name}>`]),
    ...['<img src=x onerror=x()>', '<a id="a" href="#a" title="', '">', '<!--', '-->', '<script>', 'a'],
  );
  type Parsed = DefaultTreeAdapterTypes.Node;
  const elementsOf = (node: Parsed): DefaultTreeAdapterTypes.Element[] => [
    ...('attrs' in node ? [node] : []),
    ...('childNodes' in node ? node.childNodes.flatMap(elementsOf) : []),
  ];
  const property = fc.property(fc.array(piece, { maxLength: 14, size: 'max' }), (pieces) => {
    const html = sanitize(pieces.join(''));
    const elements = elementsOf(parse(`<!doctype html><main><div>${html}</div><hr></main>`));
    const main = elements.find(({ tagName }) => tagName === 'main');
    expect(main?.childNodes.map(({ nodeName }) => nodeName)).toEqual(['div', 'hr']);
    expect(elements.flatMap(({ tagName, attrs }) => [tagName, ...attrs.map(({ name }) => name)]).join()).not.toMatch(
      /script|style|onerror/,
    );
    expect(sanitize(html).match(/user-content-/g)).toEqual(html.match(/user-content-/g));
  });
  fc.assert(property, { seed: 5, numRuns: runsOf(300, 3000) });
});
