import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { isBinaryType } from '../../src/model/content-types.ts';
import { bytesOf } from '../../src/wiki/entry.ts';
import { buildSite } from '../support/site.ts';
import { PNG, readFiles } from './support.ts';

test("every type in TW5's table is text or base64 as it is there", () => {
  const boot = readFileSync('node_modules/tiddlywiki/boot/boot.js', 'utf8');
  const table = [...boot.matchAll(/registerFileType\("(.+?)","(.+?)"/g)];
  expect(table.length).toBeGreaterThan(40);
  expect(table.filter(([, type, encoding]) => isBinaryType(type) !== (encoding === 'base64'))).toEqual([]);
});

test('a macro tiddler of an odd type defines its macros, and other text gets a page', async () => {
  const { body } = await buildSite({
    'content/a.tid': 'title: Beans\n\nBefore <<hint "Soak">> after.',
    'content/m.tid': 'title: $:/m\ntags: $:/tags/Macro\ntype: application/x-tiddler\n\n\\define hint(w) <b>$w$</b>\n',
    'content/y.tid': 'title: Flag\ntype: application/yaml\n\ntrue',
  });
  expect(body('Beans')).toContain('Before <b>Soak</b> after.');
  expect(body('Flag')).toContain('true');
}, 60_000);

test('base64 of such a type, as TiddlyWeb and data exports have it, is still a file', async () => {
  const tiddlers = [
    { title: 'a.xml', type: 'application/xml', text: btoa('<a/>') },
    { title: 'blob', type: 'application/x-thing', text: PNG.toString('base64') },
    { title: 'Page', type: 'text/markdown', text: '[[a.xml]] [[blob]] [[Refs]]' },
  ];
  const { files } = await buildSite({
    'content/export.json': JSON.stringify(tiddlers),
    'content/r.bib': '@book{a}',
    'content/r.bib.meta': 'title: Refs\ntype: application/x-bibtex',
  });
  const assets = Object.keys(files).filter((file) => /^assets\/(?:a|blob|refs)\./.test(file));
  expect(assets.sort()).toEqual([
    'assets/a.b229fd2f71.rng',
    'assets/blob.356558a681.bin',
    'assets/refs.dbc55d2166.bib',
  ]);
  expect(files[assets[0]]).toBe('<a/>');
});

test('a file of such a type that is not UTF-8 counts as binary, so that an export keeps its bytes', async () => {
  const { byTitle } = await readFiles({ 'a.bin': PNG, 'a.bin.meta': 'title: A\ntype: application/x-thing' });
  expect([isBinaryType(byTitle.A.type), bytesOf(byTitle.A)]).toEqual([true, PNG]);
});
