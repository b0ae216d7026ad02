import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inlineTagsOf } from '../../src/sources/inline-tags.ts';
import { md, selectFiles } from '../select/files.ts';
import { writeFiles } from '../support/scratch.ts';
import { buildSite } from '../support/site.ts';

const VAULT = { '.obsidian/app.json': '{}' };

test.each([
  ['#a, and #b/c. #y1984 #日本 #🌱', ['a', 'b/c', 'y1984', '日本', '🌱']],
  ['# Title #a\n## Next\n##b', ['a']],
  ['**#a** _#b_ ==#c==\n>#d\n- x\n    - #e\n\n\t#f', ['a', 'b', 'c', 'd', 'e', 'f']],
  ['#1984 C# a#b \\#c &#35; https://example.org/#d #systemConfig', []],
  ['`x #a` ``x ` #b`` $x #c$\n\n```\n#d\n```\n\n    #e\n\n$$\n#f\n$$', []],
  ['[[Note #a]] [x](#b) [see #c](x) <b style="color: #fff">x</b>\n\n<style>\n#d {}\n</style>\n\n[x]: #e', []],
  ['a ` tick\n\n#a costs $5 #b or $6 `', ['a', 'b']],
  ['%% #a %% #b <!-- #c -->\n\n%%\n#d', ['b']],
])('the tags of %j', (text, shown) => {
  expect(inlineTagsOf({ text, type: 'text/markdown' }).shown).toEqual(shown);
});

test('#tag is a tag in a vault and in its subfolders, and nowhere else', async () => {
  const notes = { 'sub/a.md': md('tags: [one]', '#two #one') };
  expect((await selectFiles({ ...VAULT, ...notes }, { source: 'sub' })).tiddlers[0]?.tags).toEqual(['one', 'two']);
  expect((await selectFiles(notes)).tiddlers[0]?.tags).toEqual(['one']);
});

test('a tag in a comment can hide a note, never publishes one, and is shown nowhere', async () => {
  const files = { ...VAULT, 'a.md': '%%#private%% #public', 'b.md': '<!--#public-->', 'c.md': '#public %% #SECRET %%' };
  expect((await selectFiles(files, { publish: '[!tag[private]]' })).titles).toEqual(['b', 'c']);
  expect((await selectFiles(files, { publish: 'select=tag:public' })).titles).toEqual(['a', 'c']);
  const site = await buildSite(files, { source: '.', publish: '[!tag[private]]' });
  expect(Object.keys(site.files)).toContain('tags/public/index.html');
  expect(JSON.stringify(site.files)).not.toMatch(/SECRET|tags\/secret/);
});

test('the template folders are not read, and follow the settings', async () => {
  const { cwd, titles, reload, watched } = await selectFiles(
    {
      '.obsidian/templates.json': '{"folder": "sub/Forms/"}',
      '.obsidian/plugins/templater-obsidian/data.json': '{"templates_folder": "sub/Scripts"}',
      'sub/Forms/day.md': '',
      'sub/Scripts/broken.md': '---\ntags: [<%\n',
      'sub/Forms of life.md': '',
    },
    { source: 'sub' },
  );
  expect(titles).toEqual(['Forms of life']);
  const settings = join(cwd, '.obsidian/templates.json');
  expect(watched).toContain(settings);
  writeFiles(cwd, { '.obsidian/templates.json': '{"folder": "/"}' });
  expect((await reload([settings])).titles).toEqual(['Forms of life', 'day']);
  writeFiles(cwd, { '.obsidian/templates.json': '{"folder' });
  expect((await reload([settings])).codes).toEqual(['bad-app-settings']);
});

test('a template folder that is a bag of content/ is empty', async () => {
  const files = { 'content/.obsidian/templates.json': '{"folder": "T"}', 'content/T/a.md': '', 'content/N/b.md': '' };
  expect((await selectFiles(files, { source: undefined })).titles).toEqual(['b']);
});

test('what Logseq is told to hide is not read', async () => {
  const config = '{;; :hidden ["pages"]\n :hidden ["/old" "b.md"]}';
  const { titles } = await selectFiles({ 'logseq/config.edn': config, 'old/a.md': '', 'b.md': '', 'pages/c.md': '' });
  expect(titles).toEqual(['c', 'logseq/config.edn']);
});
