import { expect, test } from 'vitest';
import { tid, writeFiles } from '../support/scratch.ts';
import { buildFolder, buildSite } from '../support/site.ts';

const note = (title: string, text = '', fields = {}) => ({ [`content/${title}.tid`]: tid({ title, ...fields }, text) });
const excluded = (title: string, text = '', { tags = '', ...fields }: Record<string, string> = {}) =>
  note(title, text, { tags: `excludeLists ${tags}`, ...fields });
const titlesOf = ({ report }) => report.pages.map(({ title }) => title).sort();

test('what a page, the menu or DefaultTiddlers leads to gets an unlisted page', async () => {
  const site = await buildSite({
    ...note('Note', '[[Help]] <<tiddler Part>>'),
    ...note('MainMenu', '[[About]] <<tiddler Menu>>'),
    ...note('DefaultTiddlers', 'Start'),
    ...excluded('Help', '[[Further]]'),
    ...excluded('Part', '[[Shown]]'),
    ...excluded('Menu', '[[Contact]]'),
    ...excluded('Start', 'Welcome in.'),
    ...excluded('Alone', '[[Behind]]'),
    ...Object.assign({}, ...['About', 'Further', 'Shown', 'Contact', 'Behind'].map((title) => excluded(title))),
  });
  expect(titlesOf(site)).toEqual(['About', 'Contact', 'Further', 'Help', 'Note', 'Shown', 'Start']);
  expect(site.body('Note')).toContain('href="/help/"');
  expect(site.page('Note')).toContain('href="/contact/"');
  expect(site.files['index.html']).toContain('Welcome in.');
  expect(site.files['feed.json']).not.toContain('"title": "Help"');
  expect(site.page('Help')).toContain('noindex');
});

test('a link gives no page to machinery, or to what is private', async () => {
  const kept = {
    ...excluded('Tool', '', { tags: 'systemConfigDisable' }),
    ...excluded('OldTool', '//{{{\nrun();\n//}}}'),
    ...excluded('SiteUrl'),
    ...excluded('MyViewTemplate'),
    ...excluded('Draft', '', { draft: 'yes' }),
    ...excluded('Diary', '', { private: 'true' }),
    ...excluded('Mine', '', { tags: 'excludePublisher' }),
    ...excluded('Drafted'),
  };
  const links = ['Tool', 'OldTool', 'SiteUrl', 'MyViewTemplate', 'Draft', 'Diary', 'Mine'].map(
    (title) => `[[${title}]]`,
  );
  const site = await buildSite({
    ...kept,
    ...note('Note', `${links} /% [[Drafted]] %/`),
    ...note('B', '[[Drafted]]', { draft: 'yes' }),
  });
  expect(titlesOf(site)).toEqual(['Note']);
});

test.each(['[tag[Public]]', 'select=tag:Public'])('it must pass the filter %s', async (publish) => {
  const files = {
    ...note('Note', '[[Open]] [[Shut]] <<tiddler Shut>>', { tags: 'Public' }),
    ...excluded('Open', '', { tags: 'Public' }),
    ...excluded('Shut', 'Still usable.'),
  };
  const site = await buildSite(files, { publish });
  expect(titlesOf(site)).toEqual(['Note', 'Open']);
  expect(site.body('Note')).toContain('Still usable.');
});

test('its page comes and goes with the link, and takes no address from another', async () => {
  const files = {
    ...excluded('Help', '[[Help]]', { created: '2001' }),
    ...note('Help!'),
    ...excluded('Part', '[[Help]]'),
  };
  const { cwd } = await buildSite({ ...files, ...note('Note') });
  for (const text of ['[[Help]]', 'None', '<<tiddler Part>>', 'None at all']) {
    writeFiles(cwd, note('Note', text));
    const again = await buildFolder(cwd);
    expect(again.files).toEqual((await buildSite({ ...files, ...note('Note', text) })).files);
    expect([again.pageOf('Help') !== undefined, again.pageOf('Help!').url]).toEqual([
      !text.startsWith('None'),
      '/help/',
    ]);
  }
});
