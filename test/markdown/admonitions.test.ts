import { expect, test } from 'vitest';
import { buildSite } from '../support/site.ts';
import { htmlOf } from './notes.ts';

const box = (type: string, inside: string) => `<div class="callout callout-${type}" role="note">${inside}</div>`;
const title = (words: string) => `<p class="callout-title">${words}</p>`;

test.each([
  ['!!! note\n    One\n\n    Two\nAfter', `${box('note', `${title('Note')}<p>One</p><p>Two</p>`)}<p>After</p>`],
  [
    'Before\n!!! tip inline "A *hint*"\n\n\tText',
    `<p>Before</p>${box('tip', `${title('A <em>hint</em>')}<p>Text</p>`)}`,
  ],
  ['!!! danger ""\n    Text', box('danger', '<p>Text</p>')],
  ['!!! info "Only this"', box('info', title('Only this'))],
  ['!!! a\n    !!! b\n        Text', box('a', title('A') + box('b', `${title('B')}<p>Text</p>`))],
  [
    '-   x\n\n    !!! a\n        Text\n-   y',
    `<ul><li><p>x</p>${box('a', `${title('A')}<p>Text</p>`)}</li><li><p>y</p></li></ul>`,
  ],
  [
    '??? faq\n    Text',
    '<details class="callout callout-faq"><summary class="callout-title">Faq</summary><p>Text</p></details>',
  ],
  [
    '???+ faq "Q"\n    Text',
    '<details class="callout callout-faq" open=""><summary class="callout-title">Q</summary><p>Text</p></details>',
  ],
  ['!!! What a day\nIt rained', '<p>!!! What a day\nIt rained</p>'],
])('%j', async (text, html) => {
  expect(await htmlOf(text)).toBe(html);
});

test('the body is text: its links count, and its comments are published nowhere', async () => {
  const note = '!!! note\n\n    See [[b]]. %%hidden words%%\n\n    ```\n    %%code%%\n    ```';
  const site = await buildSite({ 'content/a.md': note, 'content/b.md': 'B' }, { api: true });
  expect(Object.values(site.files).join()).not.toContain('hidden words');
  expect(site.body('a')).toContain('%%code%%');
  expect(site.page('b')).toContain('Linked from');
});
