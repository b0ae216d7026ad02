import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BLOCK_TAGS, plainTextOf, VOID_TAGS } from '../../src/model/html.ts';
import { renderWikitext } from '../../src/site/render-wikitext.ts';
import { parse } from '../../src/syntaxes/classic/grammar.ts';
import { SourceText } from '../../src/syntaxes/classic/source.ts';
import { childrenOf } from '../../src/syntaxes/classic/tree.ts';
import { runsOf } from '../support/long.ts';
import { rendererOf, WIKKLY } from './render.ts';

// To fuzz: FUZZ_RUNS=200000 FUZZ_SEED=2 npx vitest run test/classic/properties.test.ts
const runs = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: runsOf(150, 2000, 'FUZZ_RUNS') };
const timeout = 180_000 + runs.numRuns * 20;

const OPENERS = [
  ...`'' // __ ^^ ~~ -- @@ @@color: @@color( {{{ {{a{ {{ab{ {{ [[ [[a| [img[ [img[a| [img[a][ << <<a <<gradient>> <html>
  <nowiki> """ /% & &# http: A Ab ~ a@ @a | * # ; : > ! <quote>`.split(/\s+/),
  ...[
    '\n<<<\n',
    '\n{{{\n',
    '\n//{{{\n',
    '\n/***\n',
    '\n<!---\n',
    '\n<?js ',
    '\n|',
    '\n|a|',
    '{{ab{\n',
    '<<a "',
    '<<a """',
  ],
];
const MARKUP = [
  ...OPENERS,
  ...'}}} ]] ] >> %/ |> |~ |c |h |k <br> <hr> </nowiki> ?> " \\ red; ---- WikiWord @@color:red; . \ud800'.split(' '),
  ...['\n', '\n', '\n\n', ' ', '\n*', '\n#', '\n;', '\n>', '\n!', '|\n', '\n***/\n'],
];
const CALLS = ['tiddler B', 'tiddler B c', 'slider s B', 'tabs t a b B', 'note "*a"', 'echo "a\n\nb"', 'br', 'list'];
const textOf = (pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 40, size: 'max' }).map((parts) => parts.join(''));
const anyText = textOf([...MARKUP, ...CALLS.map((call) => `<<${call}>>`), 'word', 'word']);

const PARENTS = { li: /^[uo]l$/, dt: /^dl$/, dd: /^dl$/, tr: /^t(head|body|foot)$/, td: /^tr$/, th: /^tr$/ };

/** The first tag that is not closed in order, or stands where HTML does not allow it. */
function faultIn(html) {
  const open = [];
  for (const [, slash, tag] of html.matchAll(/<(\/?)(\w+)[^>]*>/g)) {
    const parent = open.at(-1) ?? 'div';
    if (slash) {
      if (open.pop() !== tag) return `stray </${tag}>`;
      continue;
    }
    const holdsOnlyText = !BLOCK_TAGS.has(parent) || /^(p|h\d|pre)$/.test(parent);
    const holdsOnlyItems = /^([uod]l|tr)$/.test(parent);
    const fits = PARENTS[tag]?.test(parent) ?? !(holdsOnlyItems || (holdsOnlyText && BLOCK_TAGS.has(tag)));
    if (!fits) return `<${tag}> in <${parent}>`;
    if (!VOID_TAGS.has(tag)) open.push(tag);
  }
  return open.length > 0 ? `unclosed <${open[0]}>` : undefined;
}

describe.each([
  ['classic', 'text/x-tiddlywiki'],
  ['wikkly', WIKKLY],
] as const)('%s', (dialect, type) => {
  test('any text gives valid, balanced HTML', { timeout }, () => {
    const property = fc.property(anyText, anyText, (text, other) => {
      const tiddlers = [
        { title: 'A', text, type },
        { title: 'B', text: other, type },
      ];
      const { html, problems } = rendererOf(tiddlers, { settings: { spaceUrl: '/{space}' } }).render('A');
      expect(problems.filter(({ code }) => code === 'page-failed')).toEqual([]);
      expect(faultIn(html)).toBeUndefined();
    });
    fc.assert(property, runs);
  });

  test('nodes lie in order inside their parents', { timeout }, () => {
    const check = (nodes, start, end, isOrdered) => {
      let at = start;
      for (const node of nodes) {
        expect(at <= node.start && node.start <= node.end && node.end <= end).toBe(true);
        if (isOrdered) at = node.end;
        // A caption comes first in a table, wherever it was written.
        check(childrenOf(node), node.start, node.end, node.type !== 'table');
      }
    };
    fc.assert(
      fc.property(anyText, (text) => check(parse(new SourceText(text), dialect, true), 0, text.length, true)),
      runs,
    );
  });

  test("the author's words are kept", { timeout }, () => {
    // Comments, calls, code, classes, styles and targets are not meant to be seen.
    const visible = MARKUP.filter((piece) => !/%\/|>>|\?>|]|\|k|color|\{\{a?b?$/.test(piece) && piece !== '>');
    const property = fc.property(textOf([...visible, ' ж ', ' ж ', ' ж ']), (text) => {
      fc.pre(!/>>|\|k|%\//.test(text));
      const { html } = rendererOf([{ title: 'A', text, type }]).render('A');
      expect(plainTextOf(html).split('ж').length).toBe(text.split('ж').length);
    });
    fc.assert(property, runs);
  });

  // Quadratic work would take minutes here, and so end as a page that failed.
  test.each(OPENERS)('100 KB of %j is rendered', async (opener) => {
    const text = opener.repeat(100_000 / opener.length);
    const { diagnostics } = await renderWikitext(text, { type, spaceUrl: '/{space}' });
    expect(diagnostics.filter(({ code }) => code === 'page-failed')).toEqual([]);
  });

  test.each(['{{ab{', "''//", '*', '>', "\n*''\n*//"])(
    '20,000 nested %j are refused once, and the text is kept',
    async (opener) => {
      const { html, diagnostics } = await renderWikitext(`${opener.repeat(20_000)}core`, { type });
      expect(diagnostics).toMatchObject([{ code: 'nesting-limit' }]);
      expect(html).toContain('core');
    },
  );
});
