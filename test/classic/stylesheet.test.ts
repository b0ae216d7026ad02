import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { scopeCss } from '../../src/render/scope-css.ts';
import { rendererOf } from './render.ts';

const short = (css) => css.replaceAll(':is([data-home-body], [data-tiddler-body])', '§').replace(/\s+/g, ' ');

describe('scopeCss', () => {
  test.each([
    ['a, .b p{color:red}', '§ a, § .b p{color:red}'],
    ['body .tiddler div.viewer > p{color:red}', '§ > p{color:red}'],
    ['.viewer{color:red;position:fixed}', '§{color:red}'],
    ['.viewer-like{color:red}', '§ .viewer-like{color:red}'],
    [':root{--a:1;color:red}', '§{--a:1} :where(§){color:red}'],
    ['html body.tc-body{background:red}', ''],
    ['.tiddler{color:red}.tc-story-river{background:red}', ':where(§){color:red}'],
    ['.viewer ~ nav, .viewer+nav{color:red}', ''],
    ['.tc-tagged-x .tc-tiddler-body p, .tiddler[tags~="x"] p{color:red}', '§.tc-tagged-x p{color:red}'],
    ['div[data-tags*="a]"].tc-tiddler-frame{color:red;display:none}', '§[data-tags*="a]"]{color:red}'],
    ['@media print{a{color:red}}', '@media print{§ a{color:red}}'],
    ['@import "x.css";@keyframes k{to{top:0}}', '@keyframes k{to{top:0}}'],
    ['a{color:red;body:has(&){top:0}}', '§ a{color:red}'],
    ['a{color:red}}b{top:0', '§ a{color:red}§ b{top:0}'],
    ['a{oops;color:red}', '§ a{;color:red}'],
  ])('%s', (css, scoped) => expect(short(scopeCss(css))).toBe(scoped));

  test('never throws', () => {
    const piece = fc.constantFrom(
      ...'a { } ; : " \' /* */ ( ) [ \\ , @media .viewer body & \n color:red'.split(' '),
      ' ',
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 30 }), (pieces) => typeof scopeCss(pieces.join('')) === 'string'),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe('StyleSheet', () => {
  const sheet = {
    title: 'StyleSheet',
    text: '/*{{{*/\n[[More]] a{border-color:[[ColorPalette::PrimaryMid]]}\n/*}}}*/',
  };
  const more = { title: 'More', text: '[[StyleSheet]].viewer b{top:0}' };

  test('is expanded and scoped', () => {
    const renderer = rendererOf([sheet, more, { title: 'Page' }]);
    expect(renderer.render('Page').stylesheets).toEqual(['classic']);
    expect(short(renderer.stylesheet('classic').css)).toBe('§ b{top:0} § a{border-color:#04b}');
  });

  test.each([
    ['1px solid', true],
    ['none', false],
  ])('with a border of %s round the text, pads it: %s', (border, isPadded) => {
    const renderer = rendererOf([{ title: 'StyleSheet', text: `.tiddler { border: ${border}; padding: 3em }` }]);
    expect(renderer.stylesheet('classic').css.includes('padding: 0.5rem')).toBe(isPadded);
  });

  test('takes nothing from untrusted tiddlers', () => {
    expect(rendererOf([sheet, { ...more, trusted: false }]).stylesheet('classic').css).not.toContain('top');
    const renderer = rendererOf([{ ...sheet, trusted: false }, { title: 'Page' }]);
    expect(renderer.render('Page').stylesheets).toEqual([]);
    expect(renderer.stylesheet('classic').css).toBe('');
  });
});
