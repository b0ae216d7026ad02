import { expect, test } from 'vitest';
import { BODY_CSS } from '../../src/syntaxes/body-css.ts';
import { describeInBrowser, openPage } from '../support/browser.ts';
import { htmlOf } from './render.ts';

describeInBrowser('tabs and sliders without JavaScript', () => {
  test('work by keyboard, with the labels above the panel', async () => {
    const tiddlers = Array.from({ length: 30 }, (_, index) => ({ title: `T${index}`, text: `panel ${index}.` }));
    const tabs = tiddlers.map(({ title }) => `${title} "" ${title}`).join(' ');
    const body = await htmlOf(`<<slider s Tucked More>><<tabs t ${tabs}>>`, {
      tiddlers: [...tiddlers, { title: 'Tucked', text: 'tucked away' }],
    });
    const page = await openPage({ javaScriptEnabled: false });
    await page.setContent(`<!doctype html><style>${BODY_CSS}</style>${body}`);
    const shown = (...texts) => Promise.all(texts.map((text) => page.getByText(text).isVisible()));
    expect(await shown('tucked away', 'panel 0.', 'panel 1.')).toEqual([false, true, false]);

    for (const key of ['Tab', 'Enter', 'Tab', 'Tab', 'Space']) await page.keyboard.press(key);
    expect(await shown('tucked away', 'panel 0.', 'panel 1.')).toEqual([true, false, true]);

    const [first, second, last, panel] = await Promise.all(
      ['T0', 'T1', 'T29', 'panel 1.'].map((text) => page.getByText(text, { exact: true }).boundingBox()),
    );
    expect(second.y).toBe(first.y);
    expect(panel.y).toBeGreaterThan(last.y);
  });
});
