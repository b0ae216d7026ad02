// Needs a process of its own: it looks at which packages have been loaded.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test, vi } from 'vitest';
import { toHtml } from '../../src/model/html.ts';
import { LIMITS } from '../../src/model/limits.ts';
import { CODE_COLORS } from '../../src/render/code/css.ts';
import { grammarOf } from '../../src/render/code/grammars.ts';
import { codeBlock } from '../../src/render/code/highlight.ts';
import { renderWikitext } from '../../src/site/render-wikitext.ts';
import { CALLOUT_COLORS } from '../../src/syntaxes/markdown/css.ts';

const require = createRequire(import.meta.url);
const block = (code, language) => toHtml([codeBlock(code, language)]);
const loadedFiles = () =>
  Object.keys(require.cache).flatMap((file) => /highlight\.js.lib.(?:languages.)?(.*)\.js$/.exec(file)?.[1] ?? []);

// First, while nothing is loaded.
test('loads nothing for an unknown language, and then only what is needed', () => {
  expect(block('<a>', 'no"such')).toBe('<pre tabindex="0"><code class="language-no&quot;such">&lt;a&gt;</code></pre>');
  for (const language of [undefined, '', 'text', 'constructor', '../core']) block('a', language);
  expect(loadedFiles()).toEqual([]);
  expect(block('def f(): pass', 'py')).toContain('<span class="hljs-keyword">def</span>');
  expect(loadedFiles()).toEqual(['core', 'python']);
});

test.each([
  ['JS', 'javascript'],
  ['c++', 'cpp'],
  ['application/javascript', 'javascript'],
  ['text/x-python; charset=utf-8', 'python'],
  ['application/ld+json', 'json'],
  ['image/svg+xml', 'xml'],
  ['text/x-c++src', 'cpp'],
  ['text/vnd.tiddlywiki', undefined],
])('%s is %s', (name, grammar) => expect(grammarOf(name)).toBe(grammar));

test('knows every name that the library knows', () => {
  const all = require('highlight.js');
  for (const grammar of all.listLanguages()) {
    for (const name of [grammar, ...(all.getLanguage(grammar).aliases ?? [])]) {
      expect(all.getLanguage(grammarOf(name)), name).toBe(all.getLanguage(name));
    }
  }
});

test.each([
  ['html', '<style>a { color: red }</style><script>let a</script>', 'language-css'],
  ['http', 'HTTP/1.1 200 OK\nA: b\n\n{"a": [1, true]}', 'language-json'],
  ['console', '$ echo "a"', 'language-bash'],
])('%s comes out the same whatever was loaded before', async (language, code, embedded) => {
  vi.resetModules();
  const fresh = await import('../../src/render/code/highlight.ts');
  const first = toHtml([fresh.codeBlock(code, language)]);
  expect(first).toContain(embedded);
  for (const other of ['js', 'yaml', 'ruby', 'php', 'pgsql']) fresh.codeBlock('a', other);
  expect(toHtml([fresh.codeBlock(code, language)])).toBe(first);
});

test('very large code is kept whole, without colours', () => {
  for (const code of ['1;'.repeat(LIMITS.highlightedLineCharacters), '1\n'.repeat(LIMITS.highlightedCharacters)]) {
    expect(block(code, 'js')).toBe(`<pre tabindex="0"><code class="language-js">${code}</code></pre>`);
  }
});

test.each(['js title="a"', 'js{1,3}', '{.js}', 'js:a.js', 'js,ignore'])('a fence of %s is JavaScript', async (info) => {
  const { html } = await renderWikitext(`\`\`\`${info}\nlet a\n\`\`\``, { type: 'text/markdown' });
  expect(html).toContain('<code class="language-js"><span class="hljs-keyword">let</span>');
});

test('colours have AA contrast on any pale or dark surface', () => {
  const luminance = (color) =>
    [0.2126, 0.7152, 0.0722].reduce((sum, weight, index) => {
      const channel = Number.parseInt(color.slice(1 + index * 2, 3 + index * 2), 16) / 255;
      return sum + weight * (channel <= 0.04045 ? channel / 12.92 : ((channel + 0.055) / 1.055) ** 2.4);
    }, 0.05);
  for (const [light, dark] of [...CODE_COLORS, ...CALLOUT_COLORS]) {
    expect(luminance('#e4e4e4') / luminance(light), light).toBeGreaterThan(4.5);
    expect(luminance(dark) / luminance('#383838'), dark).toBeGreaterThan(4.5);
  }
});

test.each([
  ['ts', '../../src/render/scope.ts'],
  ['markdown', '../../node_modules/highlight.js/README.md'],
  ['css', '../../node_modules/katex/dist/katex.css'],
  ['js', '../../node_modules/markdown-it-footnote/index.mjs'],
])('%s comes out as the library itself writes it', (language, file) => {
  const code = readFileSync(new URL(file, import.meta.url), 'utf8');
  const expected = require('highlight.js').highlight(code, { language }).value.replaceAll('&#x27;', "'");
  expect(block(code, language)).toBe(`<pre tabindex="0"><code class="language-${language}">${expected}</code></pre>`);
});
