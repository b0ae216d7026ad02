import { expect, test } from 'vitest';
import { renderWikitext } from '../../src/index.ts';
import { plainTextOf } from '../../src/model/html.ts';
import { type Files, writeFiles } from '../support/scratch.ts';
import { buildFolder, buildSite } from '../support/site.ts';

const BOOK = {
  'secret.txt': 'OUTSIDE',
  'src/SUMMARY.md': '# Summary\n\n- [One](part/one.md)\n- [Summary](part/summary.md)',
  'src/part/summary.md': 'In short.',
  'src/code.rs': 'a\n// ANCHOR: all\nb\n// ANCHOR: inner\nc\n// ANCHOR_END: inner\n// ANCHOR_END: all\nd\n',
  'src/piece.md': 'Piece %%COMMENT%% {{#include code.rs:1}}',
  'src/draft.md': '---\ndraft: true\n---\nDRAFT',
};
const book = (chapter: string, files: Files = BOOK) =>
  buildSite({ ...files, 'src/part/one.md': chapter }, { source: 'src' });

test('SUMMARY.md keeps its address, and nothing lists it', async () => {
  const { pageOf, files } = await book('Text');
  expect(pageOf('SUMMARY').url).toBe('/summary/');
  expect(Object.keys(files).filter((file) => /\.html$|^feed/.test(file) && files[file].includes('/summary/'))).toEqual(
    [],
  );
});

test('a SUMMARY.md of prose is a note like any other', async () => {
  const { files } = await book('Text', { 'src/SUMMARY.md': 'What we found.\n\nSee [one](part/one.md).' });
  expect(files['pages/index.html']).toContain('href="/summary/"');
});

test('includes give files, lines and anchors', async () => {
  const parts = ['1', '3:3', ':1', '8:', 'all', 'inner'].map((part) => `({{#include ../code.rs:${part}}})`);
  const { body, report } = await book(
    `{{#title Other}}\n\`\`\`\n${parts.join(' ')} {{ #include ../piece.md }}\n\\{{#include kept}}\n\`\`\`\n\n{{#playground ../code.rs:1 editable}}`,
  );
  expect(plainTextOf(body('one'))).toBe('(a) (b) (a) (d) (b c) (c) Piece a {{#include kept}} a');
  expect(body('one')).toContain('language-rust');
  expect(report.diagnostics.filter(({ severity }) => severity !== 'notice')).toEqual([]);
});

test('what is outside, unpublished, missing or endless is left out, with its line', async () => {
  const paths = ['../../secret.txt', '../draft.md', '../code.rs:none', 'one.md'];
  const { files, report } = await book(
    `{{#include ../code.rs}}\n${paths.map((path) => `{{#include ${path}}}`).join('\n')}\n\n![](gone.png) $\\oops$`,
  );
  expect(JSON.stringify(files)).not.toMatch(/OUTSIDE|DRAFT|COMMENT/);
  const warnings = report.diagnostics.filter(({ severity }) => severity === 'warning');
  expect(warnings.map(({ code, line }) => `${code === 'bad-include'} ${line}`).sort()).toEqual([
    ...['false 7', 'false 7'],
    ...['true 2', 'true 3', 'true 4', 'true 5'],
  ]);
});

test('outside a book, the braces are text', async () => {
  expect((await book('{{#include ../code.rs}}', { 'src/code.rs': 'a' })).body('one')).toContain('{{#include');
});

test('a second build follows an included file', async () => {
  const { cwd } = await book('{{#include ../code.rs:1}}');
  writeFiles(cwd, { 'src/code.rs': 'changed' });
  expect((await buildFolder(cwd, { source: 'src' })).body('one')).toContain('changed');
});

test.each([
  [String.raw`\\( a_1 * b\_2 \\)`, ['a_1 * b_2']],
  [String.raw`\\[ a \\\\ b \\]`, [String.raw`a \\ b`]],
  [String.raw`\(x^2\) and \[\frac12\]`, ['x^2', String.raw`\frac12`]],
  [`${String.raw`\(plain\) \[1\] \(C:\\Users\)`} \`${String.raw`\\(x\\)`}\``, []],
])('the formulas in %s', async (text, formulas) => {
  const { html } = await renderWikitext(text, { type: 'markdown' });
  expect(html.match(/(?<=application\/x-tex">)[^<]*/g) ?? []).toEqual(formulas);
});
