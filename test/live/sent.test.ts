import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { runCommand } from '../support/command.ts';
import { slowTest } from '../support/long.ts';
import { readFolder, scratchFolder, tid, writeFiles } from '../support/scratch.ts';
import { buildFolder, buildSite } from '../support/site.ts';
import { type Fields, moduleOf, plugin, shadowsOf, storeOf, wikiOf } from './support.ts';

const PIXEL = Buffer.from('R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==', 'base64');
const WITH_GUESTS = `export default {
  bags: { wiki: 'content/wiki', guests: { source: 'content/guests', policy: { accept: ['NONE'] } } } };`;

const liveFilesIn = (files: object) =>
  Object.keys(files).filter((file) => /^assets\/(?:live|tiddlywiki|plugins|tiddlers)\.|^api\/wiki/.test(file));
const withCode = ({ report }, code: string) => report.diagnostics.filter((diagnostic) => diagnostic.code === code);

async function download(tiddlers: Fields[], options = {}, files = {}) {
  const site = await buildSite({ ...wikiOf(tiddlers), ...files }, { download: true, ...options });
  return { ...site, store: storeOf(site.files['api/wiki.html']) };
}

test('both are off by default, and only a live page loads the engine', async () => {
  const plain = await buildSite(wikiOf([{ title: 'Counter' }, { title: 'Other' }]));
  expect(liveFilesIn(plain.files)).toEqual([]);
  expect(plain.page('Other')).not.toContain('wiki.html');

  const { files, page } = await buildFolder(plain.cwd, { live: '[[Counter]]' });
  const names = liveFilesIn(files).map((file) => file.replace(/\.\w{10}\./, '.'));
  expect(names.sort().join(' ')).toBe(
    'assets/live.css assets/live.js assets/plugins.json assets/tiddlers.json assets/tiddlywiki.js',
  );
  for (const file of liveFilesIn(files)) expect(page('Counter')).toContain(file);
  expect(page('Other')).toBe(plain.page('Other'));
});

test('the theme links to the download in the language of the site', async () => {
  const { page } = await download([{ title: 'Fern' }], { url: '/garden/', language: 'de' });
  expect(page('Fern')).toMatch(/<a [^>]*href="\/garden\/api\/wiki\.html" download>Als TiddlyWiki herunterladen</);
});

slowTest('a filter that picks no live page warns and sends nothing, and a broken one stops the build', async () => {
  const files = { ...wikiOf([{ title: 'Fern' }]), 'content/notes/moss.md': 'Moss' };
  for (const options of [{ live: '[[moss]]' }, { live: '[[Fern]]', safe: true }]) {
    const site = await buildSite(files, options);
    expect(withCode(site, 'no-live-page')).toHaveLength(1);
    expect(liveFilesIn(site.files)).toEqual([]);
  }
  const broken = await buildSite({ ...files, 'site.config.ts': "export default {\n  live: '[tag[a',\n};" });
  expect(withCode(broken, 'bad-filter')).toMatchObject([{ severity: 'error', file: 'site.config.ts', line: 2 }]);
});

test('an untrusted tiddler goes as sanitised HTML that no template can turn into markup', async () => {
  const guest = (title: string, text = '') =>
    tid({ title, type: 'text/vnd.tiddlywiki', tags: 'Plain [[<b>]]', caption: '<$button/>' }, text);
  const site = await download(
    [{ title: 'Fern' }],
    {},
    {
      'site.config.ts': WITH_GUESTS,
      'content/guests/a.tid': guest('Guest', `''Bold'' <a href="javascript:go()">a</a> \`{{Fern}} [ext[b]]\``),
      'content/guests/d.md': '[a](attack.yaml) ![](leaf.gif)',
      'content/guests/attack.yaml': '<$button/>',
      'content/guests/leaf.gif': PIXEL,
      'content/guests/b.tid': guest('{{$:/secret}}'),
      'content/guests/c.tid': guest('GettingStarted'),
    },
  );
  const { text, ...fields } = site.store.get('Guest') as Fields;
  expect(fields).toEqual({ title: 'Guest', type: 'text/html', tags: 'Plain' });
  expect(site.body('d')).toContain('assets/attack.');
  expect([site.store.has('attack.yaml'), site.store.has('leaf.gif')]).toEqual([false, true]);
  expect(text).toContain('<strong>Bold</strong>');
  expect(text).not.toMatch(/javascript:|[{[`]/);
  expect([site.store.has('{{$:/secret}}'), site.store.has('GettingStarted')]).toEqual([false, false]);
  expect(withCode(site, 'not-sent').map(({ file }) => file)).toEqual(['content/guests/c.tid', 'content/guests/b.tid']);
});

test('other syntaxes go as their pages show them, and pictures are inside the download', async () => {
  const { store } = await download(
    [{ title: 'Fern' }],
    {},
    {
      'content/notes/moss.md': '---\ntitle: Moss\nkind: soft\n---\n**Green** ![](leaf.gif)',
      'content/notes/leaf.gif': PIXEL,
      'content/notes/unused.gif': Buffer.concat([PIXEL, PIXEL]),
    },
  );
  expect(store.get('Moss')).toMatchObject({
    type: 'text/html',
    kind: 'soft',
    text: expect.stringContaining('<strong>Green'),
  });
  expect(store.get('leaf.gif')).toEqual({ title: 'leaf.gif', type: 'image/gif', text: PIXEL.toString('base64') });
  expect(store.has('unused.gif')).toBe(false);
});

test('a tiddler that replaces a part of a plugin keeps that part as the pages have it', async () => {
  const banner = { title: '$:/kit/banner', tags: '$:/tags/ViewTemplate', text: 'A banner' };
  const { store } = await download([
    { title: 'Fern', text: '{{$:/config/kit/size!!unit}}' },
    plugin('$:/plugins/me/kit', [banner, { title: '$:/config/kit/size', unit: 'px', text: '10' }]),
    { title: banner.title, text: 'No longer a template' },
    { title: '$:/config/kit/size', unit: 'em', text: '99' },
  ]);
  expect(store.get(banner.title)).not.toHaveProperty('tags');
  expect(shadowsOf(store.get('$:/plugins/me/kit'))[banner.title]).toEqual({ title: banner.title });
  expect(store.get('$:/config/kit/size')).toMatchObject({ unit: 'em', text: '10' });
});

slowTest('a live page that names what stays behind gets a notice, whose filter sends it', async () => {
  const tiddlers = [
    {
      title: 'Chart',
      text: '<$chart/>\n\n<%if [{$:/temp/a}match[b]] %>{{$:/more}}\n{{{ [prefix[$:/data/]] }}}<%endif%>',
    },
    { title: '$:/more', text: 'More' },
    { title: '$:/data/one', text: '1' },
    { title: '$:/data/token', text: '2' },
    { title: '$:/plugins/me/chart/view', text: 'Bars' },
    plugin('$:/plugins/me/chart', [
      moduleOf('$:/chart.js', 'widget', "exports.chart = require('$:/core/modules/widgets/widget.js').widget;"),
    ]),
  ];
  const first = await download(tiddlers, { live: '[[Chart]]' });
  const send = withCode(first, 'not-sent').map(({ hint }) => /--send '(.*)'/.exec(hint)?.[1]);
  expect(send).toEqual(['[[$:/more]]', '[prefix[$:/data/]]', '[prefix[$:/plugins/me/chart/]]']);
  expect(withCode(first, 'not-sent').map(({ line }) => line)).toEqual([5, 6, 3]);

  const systemOf = ({ store }) => tiddlers.slice(1, 5).flatMap(({ title }) => (store.has(title) ? title : []));
  expect(systemOf(first)).toEqual([]);
  expect(systemOf(await download(tiddlers, { send }))).toEqual(['$:/more', '$:/data/one', '$:/plugins/me/chart/view']);
  expect(systemOf(await download(tiddlers, { send: '[[$:/data/token]]' }))).toEqual(['$:/data/token']);
});

test('no filter sends the settings of a saver', async () => {
  const title = '$:/config/tiddlyweb/host';
  const { store } = await download([{ title: 'Fern' }, { title, text: 'a' }], { send: `[[${title}]]` });
  expect(store.has(title)).toBe(false);
});

test('what only an unlisted live page needs is in that page alone', async () => {
  const { files, pageOf } = await buildSite(
    wikiOf([
      { title: 'Fern' },
      { title: 'Aside', unlisted: 'true', text: '{{$:/aside}}' },
      { title: '$:/aside', text: '<$text text="whisper"/>' },
    ]),
    { live: '[[Aside]]', download: true },
  );
  const holders = Object.keys(files).filter((file) => /whisper|Aside/.test(files[file]));
  expect(holders).toEqual([pageOf('Aside')?.file]);
  expect(files[holders[0]]).toContain('$text text=\\"whisper');
});

test('`list` shows exactly the tiddlers and fields that go', async () => {
  const { cwd, store } = await download([
    { title: 'Fern', modifier: 'someone', kind: 'green', text: '{{$:/a!!b}}' },
    { title: '$:/a', b: '1', c: '2' },
    { title: '$:/unread' },
    plugin('$:/plugins/me/kit', [
      { title: '$:/kit', text: 'a' },
      { title: '$:/kit/draft', draft: 'true' },
    ]),
  ]);
  const rowsOf = async (...flags: string[]) => {
    const { stdout } = await runCommand(['list', '--download', '--live', '[[Fern]]', ...flags], { cwd });
    return stdout
      .trimEnd()
      .split('\n')
      .map((line) => line.split('\t'));
  };
  const rows = await rowsOf('--sent');
  const listed = rows.map(([title]) => title).filter((title) => !/^\s|^\$:\/(?:boot|library)\//.test(title));
  expect(listed.sort()).toEqual([...store.keys()].sort());
  expect(rows).toContainEqual(['Fern', 'source', 'page', 'kind text type']);
  expect(rows).toContainEqual(['$:/a', 'source', 'read by a page', 'b type']);
  expect(rows.filter(([title]) => title.startsWith(' '))).toEqual([['  $:/kit', '', '', 'text']]);
  expect(await rowsOf()).toEqual([
    ['$:/a', 'wiki', 'system, sent'],
    ['$:/plugins/me/kit', 'wiki', 'system, sent'],
    ['$:/unread', 'wiki', 'system'],
    ['Fern', 'wiki', 'live, sent'],
  ]);
});

slowTest('a second build drops what pages no longer read, and equals a clean one', async () => {
  const wiki = (text: string) =>
    wikiOf([
      { title: 'Fern', text },
      { title: 'Moss', text: '{{$:/b}}' },
      { title: '$:/a', text: 'A' },
      { title: '$:/b', text: 'B' },
    ]);
  const options = { live: '[[Moss]]', download: true };
  const first = await buildSite(wiki('{{$:/a}}'), options);
  expect(storeOf(first.files['api/wiki.html']).has('$:/a')).toBe(true);
  writeFiles(first.cwd, wiki('Nothing'));
  const second = await buildFolder(first.cwd, options);
  expect(second.report.rendered).toEqual(['Fern']);
  const store = storeOf(second.files['api/wiki.html']);
  expect([store.has('$:/a'), store.has('$:/b')]).toEqual([false, true]);
  expect(second.files).toEqual((await buildSite(wiki('Nothing'), options)).files);
  const kept = Object.keys(first.files).filter((file) => /assets\/(?:tiddlywiki|plugins)\./.test(file));
  expect(Object.keys(readFolder(join(first.cwd, 'dist')))).toEqual(expect.arrayContaining(kept));
});

slowTest('tidpress can build the download again', async () => {
  const { files } = await download([
    { title: 'Fern', text: "''Green'' `</script>`" },
    { title: '$:/SiteTitle', text: "Ann's <$text text='{{garden}}'/>" },
  ]);
  const again = await buildFolder(scratchFolder({ 'wiki.html': files['api/wiki.html'] }), { source: 'wiki.html' });
  expect(again.body('Fern')).toBe('<p><strong>Green</strong> <code>&lt;/script&gt;</code></p>');
  expect(again.page('Fern')).toMatch(/<title>Fern · Ann(?:'|&#39;)s \{\{garden\}\}</);
});

test('no picture takes its metadata along, from a file, a plugin or a text', async () => {
  const create = { width: 64, height: 64, channels: 3, background: 'green' } as const;
  const photo = await sharp({ create })
    .withExif({ IFD0: { Artist: 'A name' } })
    .jpeg()
    .toBuffer();
  const text = photo.toString('base64');
  const { store } = await download([
    { title: 'Fern', text: `[img[photo.jpg]] <img src="data:image/jpeg;base64,${text}">` },
    { title: 'photo.jpg', type: 'image/jpeg', text },
    plugin('$:/plugins/me/kit', [{ title: '$:/kit/photo', type: 'image/jpeg', text }]),
  ]);
  const copies = [
    text,
    store.get('photo.jpg')?.text,
    /base64,([^"]+)/.exec(store.get('Fern')?.text ?? '')?.[1],
    shadowsOf(store.get('$:/plugins/me/kit'))['$:/kit/photo'].text,
  ];
  const metadata = await Promise.all(copies.map((copy) => sharp(Buffer.from(copy ?? '', 'base64')).metadata()));
  expect(metadata.map(({ exif }) => exif?.includes('A name') ?? false)).toEqual([true, false, false, false]);
});

test('a widget that needs a browser is a warning only on a page that is not live', async () => {
  const code = `exports.map = class extends require('$:/core/modules/widgets/widget.js').widget {
    render() { window.draw(); } };`;
  const files = wikiOf([
    { title: 'Map', text: '<$map/>' },
    plugin('$:/plugins/me/map', [moduleOf('$:/map.js', 'widget', code)]),
  ]);
  expect(withCode(await buildSite(files), 'needs-browser')).toHaveLength(1);
  expect((await buildSite(files, { live: '[[Map]]' })).report.diagnostics).toEqual([]);
});

test('a live page that calls a macro or a fence of tidpress gets a notice', async () => {
  const plugins = [{ name: 'own', macros: { shout: () => 'A' }, fences: { bars: () => 'B' } }];
  const text = '<<shout>> <<now>>\n\n```bars\n1\n```\n\n```js\n2\n```';
  const site = await buildSite(wikiOf([{ title: 'Fern', text }]), { live: '[[Fern]]', plugins });
  expect(withCode(site, 'build-only').map(({ line }) => line)).toEqual([3, 5]);
});
