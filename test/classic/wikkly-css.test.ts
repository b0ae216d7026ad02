import { expect, test } from 'vitest';
import { buildSite } from '../support/site.ts';

test('inline CSS may have spaces', async () => {
  const text = '@@color: red; font-weight : bold; Stop@@';
  const { body } = await buildSite({ 'content/a.tid': `title: A\ntype: text/x-wikklytext\n\n${text}` });
  expect(body('A')).toContain('<span style="color:red;font-weight:bold"> Stop</span>');
});

test("a space may come before a cell's colour in WikklyText, but not in Classic", async () => {
  const { body } = await buildSite({
    'content/a.tid': 'title: A\ntype: text/x-wikklytext\n\n| bgcolor(gold):cell |',
    'content/b.tid': 'title: B\n\n| bgcolor(gold):cell |',
  });
  expect(body('A')).toMatch(/background-color:gold[^>]*>cell</);
  expect(body('B')).toContain('bgcolor(gold):cell');
});
