import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { toTiddler } from '../../src/model/tiddler.ts';
import { runTw5Filter } from '../../src/syntaxes/tw5/adapter/filter.ts';
import { readFilesSpecification, readWikiFolder } from '../../src/syntaxes/tw5/adapter/wiki-folder.ts';
import { scratchFolder, tid } from '../support/scratch.ts';
import { buildFolder } from '../support/site.ts';

const json = JSON.stringify;

describe('a wiki folder', () => {
  test('brings included wikis first, and every plugin but those that save', () => {
    const root = scratchFolder({
      'a/tiddlywiki.info': json({ includeWikis: [{ path: '../b' }], plugins: ['tiddlywiki/filesystem', 'no/such'] }),
      'b/tiddlywiki.info': json({ includeWikis: ['../a'], plugins: ['tiddlywiki/tiddlyweb'], languages: ['de-DE'] }),
      'a/plugins/own/plugin.info': json({ title: '$:/plugins/own' }),
      'a/plugins/own/readme.tid': tid({ title: '$:/plugins/own/readme' }, 'Hi'),
      'a/plugins/own/untitled.txt': 'No title',
      'a/plugins/bad/plugin.info': '{',
    });
    const { wikis, diagnostics, watched } = readWikiFolder(join(root, 'a'));
    const plugins = wikis.flatMap(({ listed, own }) => [...listed, ...own]);
    expect(wikis.map(({ folder }) => folder)).toEqual([join(root, 'b'), join(root, 'a')]);
    expect(plugins.map(({ title }) => title)).toEqual(['$:/languages/de-DE', '$:/plugins/own']);
    expect(Object.keys(JSON.parse(plugins[1].text).tiddlers)).toEqual(['$:/plugins/own/readme']);
    expect(watched).toContain(join(root, 'a/plugins/own/readme.tid'));
    expect(diagnostics.map(({ message }) => message)).toEqual([
      expect.stringContaining('"../a" is included in itself'),
      expect.stringContaining('"no/such"'),
      expect.stringContaining('plugin.info cannot be used'),
    ]);
  });

  describe.each([
    ['plugins', 'TIDDLYWIKI_PLUGIN_PATH'],
    ['themes', 'TIDDLYWIKI_THEME_PATH'],
    ['languages', 'TIDDLYWIKI_LANGUAGE_PATH'],
  ])('of two copies among its %s', (library, variable) => {
    const fields = { title: '$:/copy', 'plugin-type': library.slice(0, -1), type: 'application/json' };
    const inFolder = (folder: string) => (place: string) => ({ [`${folder}/plugin.info`]: json({ ...fields, place }) });
    const asTiddler = (wiki: string) => (place: string) => ({
      [`${wiki}/tiddlers/copy.tid`]: tid({ ...fields, place }, '{"tiddlers":{}}'),
    });
    const copies = {
      'included tiddler': asTiddler('base'),
      'included folder': inFolder(`base/${library}/copy`),
      library: inFolder('library/me/copy'),
      tiddler: asTiddler('wiki'),
      folder: inFolder(`wiki/${library}/copy`),
    };
    const places = Object.keys(copies);

    test.each(places.slice(1).map((place, index) => [place, places[index]]))('%s beats %s', async (winner, loser) => {
      const root = scratchFolder({
        'base/tiddlywiki.info': '{}',
        'wiki/tiddlywiki.info': json({ includeWikis: ['../base'], [library]: ['me/copy'] }),
        'wiki/tiddlers/page.tid': tid({ title: 'Page' }, '{{$:/copy!!place}}'),
        ...copies[winner](winner),
        ...copies[loser](loser),
      });
      vi.stubEnv(variable, join(root, 'library'));
      onTestFinished(() => void vi.unstubAllEnvs());
      expect((await buildFolder(root, { source: 'wiki' })).body('Page')).toBe(`<p>${winner}</p>`);
    });
  });

  test('tiddlywiki.files gives no file from outside, no local path and no file time', () => {
    const fields = { title: { source: 'basename' }, modified: { source: 'modified' }, tags: ['a b'] };
    const root = scratchFolder({
      'secret.txt': 'secret',
      'wiki/tiddlywiki.info': '{}',
      'wiki/texts/one.txt': 'One',
      'wiki/loose/two.txt': 'Two',
      'wiki/tiddlers/tiddlywiki.files': json({
        tiddlers: [
          { file: '../../secret.txt', fields },
          { file: 'gone.txt', fields },
        ],
        directories: [{ path: '../texts', searchSubdirectories: true, fields }, '../loose'],
      }),
    });
    symlinkSync(join(root, 'secret.txt'), join(root, 'wiki/texts/link.txt'));
    symlinkSync(join(root, 'wiki/texts'), join(root, 'wiki/texts/loop'));
    const { tiddlers, diagnostics } = readFilesSpecification(join(root, 'wiki/tiddlers'));
    expect(tiddlers.map(({ title, text, tags, modified }) => [title, text, tags, modified])).toEqual([
      ['one', 'One', ['a b'], undefined],
      ['two', 'Two', [], undefined],
    ]);
    expect(diagnostics.map(({ message }) => message.split('"')[1])).toEqual([
      'secret.txt',
      'gone.txt',
      'link.txt',
      'loop',
    ]);
  });

  test('tiddlywiki.files reports a missing folder, and watches for it and for a .meta file', () => {
    const root = scratchFolder({
      'tiddlywiki.info': '{}',
      'one.txt': 'One',
      'tiddlers/tiddlywiki.files': json({
        tiddlers: [{ file: '../one.txt', fields: { title: 'One' } }],
        directories: [{ path: '../gone' }, '../lost'],
      }),
    });
    const { diagnostics, watched } = readFilesSpecification(join(root, 'tiddlers'));
    expect(diagnostics.map(({ message }) => message)).toEqual([
      '"gone" does not exist, and was left out.',
      '"lost" does not exist, and was left out.',
    ]);
    expect(watched).toEqual(expect.arrayContaining(['gone', 'lost', 'one.txt.meta'].map((name) => join(root, name))));
  });
});

describe('a TW5 filter', () => {
  const [fern, moss, index, code] = [
    { title: 'Fern', tags: ['plant'] },
    { title: 'Moss', tags: ['plant'] },
    { title: 'Index', fields: { list: 'Moss' } },
    {
      title: '$:/op',
      type: 'application/javascript',
      fields: { 'module-type': 'filteroperator' },
      text: 'exports.mine = () => ["Fern"]',
    },
  ].map(toTiddler);

  test('chooses among the given tiddlers, and sees those around them', () => {
    expect(runTw5Filter('[tag[plant]!sort[title]]', [fern, moss, index])).toEqual([moss, fern]);
    expect(runTw5Filter('[list[Index]] [[Index]]', [fern, moss], [fern, moss, index])).toEqual([moss]);
  });

  test("runs none of the wiki's code", () => expect(runTw5Filter('[mine[x]]', [fern, code])).toEqual([]));

  test.each(['[tag[plant]', '[tag[a]] :nonsense[tag[b]]'])('%s is refused', (filter) => {
    expect(() => runTw5Filter(filter, [fern])).toThrow('cannot be read');
  });
});
