import { expect, test } from 'vitest';
import { Grammar, Parser } from '../../src/render/classic/parser.ts';
import { wikklyStyled } from '../../src/render/classic/rules/wikkly.ts';
import { Source } from '../../src/render/classic/source.ts';
import { buildSite } from '../support/site.ts';

test('inline CSS may have spaces', () => {
  const source = new Source('@@color: red; font-weight : bold; Stop@@');
  expect(new Parser(source, new Grammar([wikklyStyled])).parseUntil(0)).toMatchObject([
    { style: 'color:red;font-weight:bold', children: [{ text: ' Stop' }] },
  ]);
});

test("a space may come before a cell's colour in WikklyText, but not in Classic", async () => {
  const { body } = await buildSite({
    'content/a.tid': 'title: A\ntype: text/x-wikklytext\n\n| bgcolor(gold):cell |',
    'content/b.tid': 'title: B\n\n| bgcolor(gold):cell |',
  });
  expect(body('A')).toMatch(/background-color:gold[^>]*>cell</);
  expect(body('B')).toContain('bgcolor(gold):cell');
});
