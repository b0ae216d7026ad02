import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { plainTextOf } from '../../src/model/html.ts';
import { balanceHtml } from '../../src/render/balance.ts';
import { runsOf } from '../support/long.ts';
import { htmlOf, render, vault } from './notes.ts';

describe('markup', () => {
  test.each([
    ['*a* **b** ~~c~~ `d`', '<p><em>a</em> <strong>b</strong> <s>c</s> <code>d</code></p>'],
    ['one\ntwo', '<p>one\ntwo</p>'],
    ['==a **b**== c', '<p><mark>a <strong>b</strong></mark> c</p>'],
    ['a == b == c, x===y===z', '<p>a == b == c, x===y===z</p>'],
    ['[==a==](https://example.org)', '<p><a href="https://example.org"><mark>a</mark></a></p>'],
    [
      'See https://example.org/a_b_.c.',
      '<p>See <a href="https://example.org/a_b_.c">https://example.org/a_b_.c</a>.</p>',
    ],
    ['README.md and script.py', '<p>README.md and script.py</p>'],
    ['[x](javascript:alert(1))', '<p>[x](javascript:alert(1))</p>'],
    ['a << b >> c', '<p>a &lt;&lt; b &gt;&gt; c</p>'],
    ['<details>\n\n*a*\n\n</details>', '<details><p><em>a</em></p></details>'],
    ['</div><div><b>a', '<div><b>a</b></div>'],
    ['<KBD class=k>a</KBD>', '<p><kbd class="k">a</kbd></p>'],
    ['x ^2', '<p>x ^2</p>'],
  ])('%j', async (text, html) => expect(await htmlOf(text)).toBe(html));

  test('tables keep their alignment', async () => {
    expect(await htmlOf('|a|\n|-:|\n|1|')).toContain('<td style="text-align:right">1</td>');
  });

  test('nesting past the limit is reported', async () => {
    const { diagnostics } = await render(`a\n\n${'>'.repeat(300)} deep`);
    expect(diagnostics).toMatchObject([{ code: 'too-deep', line: 3 }]);
    expect(await htmlOf(`${'>'.repeat(150)} deep`)).toContain('deep');
  });

  test('any mixture of markup gives balanced HTML', async () => {
    const pieces = [
      ...'[[ ]] ![[N]] ![[N#H]] [[N]] | $ $$ == %% * ** ` ``` [^a] ^[ ] ( ) <b> </p> << >> <<tiddler N """ \\ # a ^abcdef'.split(
        ' ',
      ),
      ...[' ', '\n', '\n\n', '\n> ', '\n- ', '[!tip]- ', '[ ] ', '\n[^a]: ', '\n|-|-|\n', '\n    '],
    ];
    const tiddlers = [{ title: 'N', text: 'a[^1]\n\n# H\n\n- b\n\n[^1]: c' }];
    const tagsOf = (html) => html.match(/<\/?[a-z]+/g);
    await fc.assert(
      fc.asyncProperty(fc.array(fc.constantFrom(...pieces), { maxLength: 25, size: 'max' }), async (parts) => {
        const { html, diagnostics } = await render(parts.join(''), { tiddlers });
        expect(diagnostics.map(({ code }) => code)).not.toContain('page-failed');
        if (!parts.includes('<b>') && !parts.includes('</p>')) expect(tagsOf(balanceHtml(html))).toEqual(tagsOf(html));
      }),
      { seed: 6, numRuns: runsOf(150, 2000, 'FUZZ_RUNS') },
    );
  });
});

describe('the first heading', () => {
  test('is dropped when it only repeats the title', () => {
    expect(vault({ 'My Fern.md': '# my  *Fern*\n\ntext' }).html('My Fern')).toBe('<p>text</p>');
  });

  test.each(['# Fern care', '## Fern', 'a\n\n# Fern', '# [Fern](https://example.org)', '# Fern!'])(
    'stays in %j',
    (text) => expect(vault({ 'Fern.md': text }).html('Fern')).toMatch(/<h\d[^>]*>.*Fern/),
  );

  test('stays in an embed or a fragment, where no title is shown', async () => {
    expect(await htmlOf('# B', { title: 'B' })).toBe('<h1 id="b">B</h1>');
    expect(vault({ 'A.md': '![[B]]', 'B.md': '# B' }).html('A')).toContain('<h2 id="b">B</h2>');
  });
});

describe('task lists', () => {
  test("take Obsidian's further marks", async () => {
    expect(await htmlOf('- [/] begun')).toContain('<li class="task" data-task="/"><input');
    expect(await htmlOf('- [a] first')).toContain('<li>[a] first');
  });

  test('have boxes that are named by their text', async () => {
    expect(await htmlOf('- [x] buy "soil"\n- [ ] dig\n- [y] other\n\n[x]: /url')).toBe(
      '<ul><li class="task"><input class="task-box" type="checkbox" disabled checked aria-label="buy &quot;soil&quot;"> buy &quot;soil&quot;</li>' +
        '<li class="task"><input class="task-box" type="checkbox" disabled aria-label="dig"> dig</li><li>[y] other</li></ul>',
    );
  });

  test('keep their state in safe mode', async () => {
    expect(await htmlOf('- [x] a', { safe: true })).toMatch(/<input [^>]*checked/);
  });
});

describe('callouts', () => {
  test.each([
    [
      '> [!NOTE]\n> text',
      '<div class="callout callout-note" role="note"><p class="callout-title">Note</p><p>text</p></div>',
    ],
    [
      '> [!faq]- *Why*\n> - a',
      '<details class="callout callout-faq"><summary class="callout-title"><em>Why</em></summary><ul><li>a</li></ul></details>',
    ],
    [
      '> [!tip|wide]+\n> > quote',
      '<details class="callout callout-tip" open=""><summary class="callout-title">Tip</summary><blockquote><p>quote</p></blockquote></details>',
    ],
    [
      '> [!note] T\na\nb\n\nc',
      '<div class="callout callout-note" role="note"><p class="callout-title">T</p><p>a\nb</p></div><p>c</p>',
    ],
    ['> a\n> [!note]', '<blockquote><p>a\n[!note]</p></blockquote>'],
    ['> [!a](https://example.org)', '<blockquote><p><a href="https://example.org">!a</a></p></blockquote>'],
  ])('%j', async (text, html) => expect(await htmlOf(text)).toBe(html));
});

describe('comments', () => {
  test.each([
    ['a %%secret%% b', 'a b'],
    ['a %%secret\n\n# secret\n\nsecret%% b', 'a b'],
    ['%%\n```\nsecret\n```\n%%\na', 'a'],
    ['%%\n```\nsecret\n%%\n\na %%secret%%\n\n```\n%%b%%\n```', 'a %%b%%'],
    ['<div>\na %%secret%%\n</div>', 'a'],
    ['|a|b|\n|-|-|\n|%%x|secret%%c|d|', 'a b c d'],
    ['a ` b\n\n%%secret%% `c`', 'a ` b c'],
    ['- a ` b\n- %%secret%% `c`', 'a ` b c'],
    ['# a ` b\nc %%secret%% `d`', 'a ` b c d'],
    ['![a %%secret%%](https://example.org/a.png)', ''],
    ['`%%a%%` ``b`%%c%%``', '%%a%% b`%%c%%'],
    ['- a\n  ```mermaid\n  %% b\n  %% c\n  ```', 'a %% b %% c'],
    ['    %% a\n    %% b', '%% a %% b'],
    ['\\%%a\\%% and 100%% sure', '%%a%% and 100%% sure'],
  ])('%j', async (text, words) => {
    const html = await htmlOf(text);
    expect(html).not.toContain('secret');
    expect(plainTextOf(html)).toBe(words);
  });

  test('leave a list tight', async () => {
    expect(await htmlOf('- a\n%%x%%\n- b')).toBe('<ul><li>a</li><li>b</li></ul>');
  });

  test('one that never ends hides the rest, with a warning', async () => {
    const { html, diagnostics } = await render('a\n\n%%\nsecret');
    expect(html).toBe('<p>a</p>\n');
    expect(diagnostics).toMatchObject([{ code: 'unclosed-comment', line: 3 }]);
  });

  test('do not shift the lines of diagnostics', async () => {
    const { diagnostics } = await render('%%\na\n%%\nb %%c\nd%%\n$\\nope$');
    expect(diagnostics).toMatchObject([{ line: 6 }]);
  });
});

describe('footnotes', () => {
  test('have unique ids, and link both ways, however often they are embedded', () => {
    const html = vault({ 'A.md': '![[B]]\n\n![[B]]\n\na^[own]', 'B.md': 'b[^n] c[^n]\n\n[^n]: note' }).html('A');
    const ids = Array.from(html.matchAll(/ id="([^"]*)"/g), ([, id]) => id);
    const targets = new Set(Array.from(html.matchAll(/ href="#([^"]*)"/g), ([, id]) => id));
    expect(ids).toHaveLength(8);
    expect([...targets].sort()).toEqual(ids.sort());
    expect(html).toContain('<li id="fn:1"><p>own');
  });
});

describe('math', () => {
  const formulasOf = (html) => Array.from(html.matchAll(/x-tex">([^<]*)</g), ([, tex]) => tex);

  test.each([
    ['$a_1 * b_2 * c$', ['a_1 * b_2 * c']],
    ['$5 or $x$, and $y\\$$', ['x', 'y\\$']],
    ['$`a^2`$', ['a^2']],
    ['a $$b$$ c', ['b']],
    ['a\n$$\nb\n- c\n\n+ d\n$$\ne', ['b\n- c\n\n+ d']],
    ['> $$a\n> b$$', ['a\nb']],
    ['Sum: $$\na\n$$\ntext\n$$\nb\n$$', ['a', 'b']],
    ['$$a$$ and $$b$$', ['a', 'b']],
    ['```math\na\n```', ['a']],
    ['$\\ce{H2O}$', ['\\ce{H2O}']],
    ['$\\newcommand{\\q}{1}$ $\\q$ $\\newcommand\\q{2}$', ['\\newcommand{\\q}{1}', '\\q', '\\newcommand\\q{2}']],
  ])('%j', async (text, formulas) => {
    const { html, diagnostics } = await render(text);
    expect(diagnostics).toEqual([]);
    expect(formulasOf(html)).toEqual(formulas);
  });

  test.each(['$5 and $6', '$5-$6', '5$ or 6$', 'a $ b $ c', '$HOME/$USER', '$$ alone', '$$$ cheap, $$$$ dear'])(
    '%j stays text',
    async (text) => expect(await htmlOf(text)).toBe(`<p>${text}</p>`),
  );

  test('a bad formula is shown as written, with its line', async () => {
    const { html, diagnostics } = await render('|a|\n|-|\n|b|\n|$\\nope <b>$|');
    expect(html).toContain('$\\nope &lt;b&gt;$');
    expect(diagnostics).toMatchObject([{ code: 'bad-math', line: 4, message: expect.stringContaining('\\nope') }]);
  });

  test('definitions do not reach another note', async () => {
    await render('$\\gdef\\leak{1}$');
    expect((await render('$\\leak$')).diagnostics).toHaveLength(1);
  });

  test('only pages with math load the stylesheet, whose fonts are all assets', () => {
    const { renderer } = vault({ 'A.md': '![[B]]', 'B.md': '$x$', 'C.md': '$5' });
    expect(['A', 'C'].map((title) => renderer.render(title).stylesheets)).toEqual([['markdown'], []]);
    const { css, assets } = renderer.stylesheet('markdown');
    const urls = Array.from(css.matchAll(/url\("?([^")]*)/g), ([, url]) => url);
    expect(urls).toContainEqual(expect.stringMatching(/katex-main-regular\.\w+\.woff2$/));
    expect(urls).toEqual(assets.map(([name]) => `/assets/${name}`));
  });
});
