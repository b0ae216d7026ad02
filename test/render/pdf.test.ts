import { expect, test } from 'vitest';
import { buildSite } from '../support/site.ts';

const FILES = {
  'content/plan.pdf': '%PDF-1.4\n',
  'content/embed.md': '![[plan.pdf]]',
  'content/image.md': '![The plan](plan.pdf)',
  'content/tw5.tid': 'type: text/vnd.tiddlywiki\n\n{{plan.pdf}}',
};

test.each([false, true])('an embedded PDF has a link, and shows in place unless safe is %s', async (safe) => {
  const site = await buildSite(FILES, { safe });
  const file = Object.keys(site.files).find((name) => name.endsWith('.pdf'));
  for (const title of ['embed', 'image', 'tw5']) {
    expect(site.body(title)).toContain(`<a href="/${file}"`);
    expect(site.body(title).includes(`<object data="/${file}"`), title).toBe(!safe);
  }
});
