import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { build } from '../../src/engine/index.ts';
import { fetchCollection } from '../../src/sources/remote/fetch-collection.ts';
import { SourceReader } from '../../src/sources/source-reader.ts';
import { readFolder, scratchFolder } from '../support/scratch.ts';
import { PNG, projectAt, readFiles } from './support.ts';

const FAT = JSON.stringify([{ title: 'A', text: 'a', tags: ['t'], fields: { x: '1' }, revision: 1 }]);

async function serve(answer: RequestListener) {
  const state = { answer, requests: [] as string[] };
  const server = createServer((request, response) => {
    response.on('finish', () => state.requests.push(`${request.url} ${response.statusCode}`));
    state.answer(request, response);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  return Object.assign(state, { origin, url: `${origin}/bags/b/tiddlers` });
}

const routes =
  (bodies: Record<string, string>): RequestListener =>
  (request, response) => {
    const body = bodies[request.url.replace(/\?.*/, '')];
    response.writeHead(body === undefined ? 404 : 200).end(body);
  };
const status =
  (code: number): RequestListener =>
  (_request, response) =>
    response.writeHead(code).end();
const withEtag: RequestListener = (request, response) =>
  request.headers['if-none-match'] === '"1"'
    ? response.writeHead(304).end()
    : response.writeHead(200, { etag: '"1"' }).end(FAT);
const summary = ({ tiddlers, diagnostics }) => [
  tiddlers.map(({ title, text }) => `${title}=${text}`),
  diagnostics.map(({ severity, code }) => `${severity} ${code}`),
];

test('a remote bag is untrusted, and a rebuild does not fetch it again', async () => {
  const server = await serve(withEtag);
  const reader = new SourceReader(
    projectAt(scratchFolder(), { bags: { far: { source: `${server.url}?select=tag:t`, policy: { read: ['ann'] } } } }),
  );
  const { bags } = await reader.read();
  expect(bags).toMatchObject([
    { policy: { accept: ['NONE'], read: ['ann'] }, tiddlers: [{ title: 'A', bag: 'far', fields: { x: '1' } }] },
  ]);
  expect((await reader.read(new Set(['/elsewhere']))).bags[0].tiddlers[0]).toBe(bags[0].tiddlers[0]);
  expect(server.requests).toEqual(['/bags/b/tiddlers?select=tag:t&fat=1 200']);
});

test('the copy is revalidated, stands in for a server that is down, and not for one that refuses', async () => {
  const [server, cacheDir] = [await serve(withEtag), scratchFolder()];
  const fetched = async () => summary(await fetchCollection(server.url, { cacheDir }));
  expect([await fetched(), await fetched()]).toEqual([
    [['A=a'], []],
    [['A=a'], []],
  ]);
  server.answer = status(503);
  expect(await fetched()).toEqual([['A=a'], ['warning remote-copy']]);
  expect(server.requests.map((line) => line.slice(-3))).toEqual(['200', '304', '503', '503', '503']);
  server.answer = status(403);
  expect(await fetched()).toEqual([[], ['error remote-failed']]);

  writeFileSync(join(cacheDir, readdirSync(cacheDir)[0]), '[["cut');
  server.answer = (request) => request.socket.destroy();
  expect(await fetched()).toEqual([[], ['error remote-failed']]);
}, 20_000);

test('a passing failure is retried', async () => {
  const server = await serve((request, response) =>
    (server.requests.length === 0 ? status(500) : withEtag)(request, response),
  );
  expect(summary(await fetchCollection(server.url))).toEqual([['A=a'], []]);
});

test('tiddlers that a list gives without text are fetched one by one', async () => {
  const { url } = await serve(
    routes({
      '/bags/b/tiddlers': '[{"title": "a/b"}, {"title": "x.json"}, {"title": ".."}]',
      '/bags/b/tiddlers/a%2Fb': '{"text": "1"}',
      '/bags/b/tiddlers/x.json': '{"title": "x", "text": "wrong"}',
      '/bags/b/tiddlers/x.json.json': '{"text": "2"}',
      '/bags/b/tiddlers/...json': '{"text": "3"}',
    }),
  );
  expect(summary(await fetchCollection(url))).toEqual([['a/b=1', 'x.json=2', '..=3'], []]);
});

test.each(['', '.json', '/'])('a static export is found at tiddlers%s', async (ending) => {
  const { url } = await serve(routes({ '/bags/b/tiddlers.json': FAT }));
  expect(summary(await fetchCollection(url + ending))).toEqual([['A=a'], []]);
});

test("one site's data export is another's remote bag", async () => {
  const cwd = scratchFolder({
    'site.config.ts': 'export default { api: true, search: false };',
    'content/notes/fern.md': '---\ntitle: Fern / Moss\ntags: [shade lovers]\ncolour: green\n---\n![](leaf.png)',
    'content/notes/leaf.png': PNG,
  });
  expect(await build({ cwd, cache: false })).toMatchObject({ ok: true });
  const files = Object.entries(readFolder(join(cwd, 'dist'))).map(([path, content]) => [`/${path}`, content]);
  const { origin } = await serve(routes(Object.fromEntries(files)));
  const { tiddlers, problems } = await readFiles({}, { bags: { far: `${origin}/bags/notes/tiddlers.json` } });
  expect(problems).toEqual([]);
  expect(tiddlers).toMatchObject([
    {
      title: 'Fern / Moss',
      type: 'text/markdown',
      tags: ['shade lovers'],
      fields: { colour: 'green' },
      text: '![](leaf.png)',
    },
    { title: 'leaf.png', type: 'image/png', text: PNG.toString('base64') },
  ]);
}, 60_000);

test("a store's recipe can name a remote bag", async () => {
  const { url } = await serve(withEtag);
  const { bags } = await readFiles({ 'bags/own/policy': '{}', 'recipes/site': `own\n${url}?select=tag:t` });
  expect(bags.map(({ name, tiddlers }) => [name, tiddlers.length])).toEqual([
    ['own', 0],
    [url, 1],
  ]);
});

test('a cookie and a password are sent, and the password is shown nowhere', async () => {
  const seen = [];
  const { url } = await serve((request, response) => {
    seen.push(request.headers.cookie, request.headers.authorization);
    withEtag(request, response);
  });
  const result = await fetchCollection(`${url.replace('//', '//ann:s3cret@')}?key=s3cret`, { cookie: 'user=ann' });
  expect(seen).toEqual(['user=ann', `Basic ${btoa('ann:s3cret')}`]);
  expect(result.tiddlers[0].origin).toEqual({ file: url });
});

test.each<[string, RequestListener]>([
  ['timed out', () => {}],
  ['timed out', (_request, response) => response.write('[')],
  ['size limit', (_request, response) => response.write('['.repeat(2000))],
  ['not valid JSON', (_request, response) => response.end('<html>')],
  ['not a JSON list', (_request, response) => response.end('{}')],
  ['status 404', status(404)],
])('a failure says "%s"', async (cause, answer) => {
  const { url } = await serve(answer);
  const { diagnostics } = await fetchCollection(url, {
    maxBytes: 1000,
    ...(cause === 'timed out' && { timeoutMilliseconds: 100 }),
  });
  expect(diagnostics).toMatchObject([{ severity: 'error', file: url, message: expect.stringContaining(cause) }]);
});

test('a search is asked for texts, and those that it leaves out come from their bags on the same server', async () => {
  const found = [{ title: 'A', bag: 'b c', revision: 1, tags: [], uri: 'http://127.0.0.1:1/a' }];
  const server = await serve(
    routes({
      '/wiki/search.json': JSON.stringify(found),
      '/wiki/bags/b%20c/tiddlers/A': '{"title": "A", "text": "a"}',
    }),
  );
  expect(summary(await fetchCollection(`${server.origin}/wiki/search.json?q=a`))).toEqual([['A=a'], []]);
  expect(server.requests[0]).toBe('/wiki/search.json?q=a&fat=1 200');
});

const wikiOf = (...tiddlers: object[]) =>
  `<html><script class="tiddlywiki-tiddler-store" type="application/json">${JSON.stringify(tiddlers)}</script></html>`;
const WHOLE = { title: 'Whole', text: 'w' };
const lazyWiki = (...titles: string[]) =>
  wikiOf(WHOLE, ...titles.map((title) => ({ title, revision: '0', bag: 'default', _is_skinny: '' })));

test('a lazy TW5 that marks nothing gives its texts too, and a static one may hold empty tiddlers', async () => {
  const picture = { title: 'P', type: 'image/png' };
  const { origin } = await serve(
    routes({
      '/all.html': wikiOf({ title: '$:/SiteTitle', text: 's' }, { title: 'A' }),
      '/images.html': wikiOf(WHOLE, picture, { title: 'A' }),
      '/static/wiki.html': wikiOf(WHOLE, picture),
      '/recipes/default/tiddlers/A': '{"title": "A", "text": "a"}',
      '/recipes/default/tiddlers/P': JSON.stringify({ ...picture, text: 'AAAA' }),
    }),
  );
  const at = async (path: string) => summary(await fetchCollection(origin + path));
  expect(await at('/all.html')).toEqual([['$:/SiteTitle=s', 'A=a'], []]);
  expect(await at('/images.html')).toEqual([['Whole=w', 'P=AAAA', 'A='], []]);
  expect(await at('/static/wiki.html')).toEqual([['Whole=w', 'P='], []]);
});

test.each(['/wiki', '/wiki/', '/wiki/index.html'])('a lazy TW5 at %s gives its texts', async (path) => {
  const { origin } = await serve(
    routes({
      [path]: lazyWiki('a/b', 'Bare', 'e\u0301'),
      '/wiki/recipes/default/tiddlers/a%2Fb': '{"title": "a/b", "text": "1", "revision": 0, "fields": {"x": "y"}}',
      '/wiki/recipes/default/tiddlers/Bare': '{"title": "Bare", "revision": 0}',
      '/wiki/recipes/default/tiddlers/e%CC%81': '{"title": "e\u0301", "text": "2", "revision": 0}',
    }),
  );
  const result = await fetchCollection(origin + path);
  expect(summary(result)).toEqual([['Whole=w', 'a/b=1', 'Bare=', '\u00e9=2'], []]);
  expect(result.tiddlers[1].fields).toEqual({ x: 'y' });
});

test.each([
  ['/', lazyWiki('A'), undefined],
  ['/', wikiOf({ title: 'A' }), undefined],
  ['/', lazyWiki('A'), '{"title": "A", "_is_skinny": ""}'],
  ['/', lazyWiki('A'), '{"title": "B", "text": "b"}'],
  ['/', lazyWiki('A'), '{"error": "busy"}'],
  ['/recipes/default/tiddlers', '[{"title": "A"}]', '{"title": "A", "tags": []}'],
  ['/saved.json', '[{"title": "A", "revision": 1, "tags": [], "fields": {}}]', undefined],
])('a text that cannot be had fails the bag (%#)', async (path, list, single) => {
  const { origin } = await serve(routes({ [path]: list, '/recipes/default/tiddlers/A': single }));
  expect(await fetchCollection(origin + path)).toMatchObject({
    tiddlers: [],
    diagnostics: [{ code: 'remote-failed', message: expect.stringContaining('"A" came without its text') }],
  });
});

test('a tiddler of an export may have no text', async () => {
  const { origin } = await serve(routes({ '/all.json': '[{"title": "A", "revision": "0", "bag": "default"}]' }));
  expect(summary(await fetchCollection(`${origin}/all.json`))).toEqual([['A='], []]);
});

test.each([
  ['/bags/b/tiddlers', '[]'],
  ['/bags/b/tiddlers', ''],
  ['/bags/b/tiddlers', '[{}]'],
  ['/all.json', '[]'],
])('the reply of %s with %j leaves the site as it was', async (path, body) => {
  const [server, cwd] = [await serve(routes({ [path]: FAT })), scratchFolder()];
  const options = { cwd, source: server.origin + path, search: false };
  await build(options);
  const before = readFolder(join(cwd, 'dist'));
  expect(before).toHaveProperty(['a/index.html']);
  server.answer = routes({ [path]: body });
  expect(await build(options)).toMatchObject({ ok: false, diagnostics: [{ code: 'remote-failed' }] });
  expect(readFolder(join(cwd, 'dist'))).toEqual(before);
});

test('silence is retried', async () => {
  let asked = 0;
  const { url } = await serve((request, response) => ++asked > 2 && withEtag(request, response));
  expect(summary(await fetchCollection(url, { timeoutMilliseconds: 1000 }))).toEqual([['A=a'], []]);
});

test.each([
  { 'retry-after': '1' },
  { 'retry-after': 'Sat, 01 Jan 2000 00:00:01 GMT', date: 'Sat, 01 Jan 2000 00:00:00 GMT' },
])('a server that says %j is left alone until then', async (headers) => {
  let opens: number | undefined;
  const server = await serve((request, response) => {
    opens ??= performance.now() + 1000;
    if (performance.now() < opens) response.writeHead(429, headers).end();
    else withEtag(request, response);
  });
  expect(summary(await fetchCollection(server.url))).toEqual([['A=a'], []]);
  expect(server.requests.map((line) => line.slice(-3))).toEqual(['429', '200']);
});

test('a server that asks for a long wait is not asked again, and the copy stands in', async () => {
  const [server, cacheDir] = [await serve(withEtag), scratchFolder()];
  await fetchCollection(server.url, { cacheDir });
  server.answer = (_request, response) => response.writeHead(503, { 'retry-after': '3600' }).end();
  expect(summary(await fetchCollection(server.url, { cacheDir }))).toEqual([['A=a'], ['warning remote-copy']]);
  expect(server.requests).toHaveLength(2);
});
