import { expect, test } from 'vitest';
import { readFiles } from './support.ts';

const withBytes = (before: string, hex: string, after = '') =>
  Buffer.concat([Buffer.from(before), Buffer.from(hex, 'hex'), Buffer.from(after)]);
/** "чай" in KOI8-R, which is too short to guess. */
const TEA = 'dec1ca';

test.each([
  ['shift_jis', '今日は庭に豆をまきました。', '8da193fa82cd92eb82c993a482f082dc82ab82dc82b582bd8142'],
  ['euc-jp', '今日は庭に豆をまきました。', 'baa3c6fca4cfc4eda4cbc6a6a4f2a4dea4ada4dea4b7a4bfa1a3'],
  ['gbk', '今天我们在花园里种了豆子。', 'bdf1ccecced2c3c7d4dabba8d4b0c0efd6d6c1cbb6b9d7d3a1a3'],
  ['big5', '今天我們在花園裡種了豆子。', 'a4b5a4d1a7daadcca662aae1b6e9b8ccbad8a446a8a7a46ca143'],
  ['euc-kr', '오늘 정원에 콩을 심었습니다.', 'bfc0b4c320c1a4bff8bfa120c4e1c0bb20bdc9befabdc0b4cfb4d92e'],
  [
    'windows-1251',
    'Сегодня мы посадили в саду бобы.',
    'd1e5e3eee4edff20ecfb20efeef1e0e4e8ebe820e220f1e0e4f320e1eee1fb2e',
  ],
  ['koi8-u', 'Сегодня мы посадили в саду бобы.', 'f3c5c7cfc4ced120cdd920d0cfd3c1c4c9ccc920d720d3c1c4d520c2cfc2d92e'],
  [
    'windows-1253',
    'Σήμερα φυτέψαμε φασόλια στον κήπο.',
    'd3deece5f1e120f6f5f4ddf8e1ece520f6e1f3fcebe9e120f3f4efed20eadef0ef2e',
  ],
  [
    'windows-1250',
    'Dziś posadziliśmy fasolę, a potem była ładna pogoda i słońce.',
    '447a699c20706f7361647a696c699c6d79206661736f6cea2c206120706f74656d206279b36120b361646e6120706f676f646120692073b36ff163652e',
  ],
])('%s is detected, and named in a warning', async (encoding, text, hex) => {
  const { byTitle, problems, diagnostics } = await readFiles({ 'a.tid': withBytes('title: A\n\n', hex) });
  expect([byTitle.A.text, problems]).toEqual([text, ['warning unknown-encoding a.tid:3']]);
  expect(diagnostics[0].message).toContain(encoding);
});

test.each([
  'Café',
  'é',
  'Größe',
  '¿Qué? ¡Olé!',
  '©Acme ®',
  '5µm, 20°C, m²',
  'Søren met Molière in São Paulo',
  'Ýmislegt',
])('the short Western note %j is read without a word', async (text) => {
  const { byTitle, problems } = await readFiles({ 'a.md': Buffer.from(text, 'latin1') });
  expect([byTitle.a.text, problems]).toEqual([text, []]);
});

test('ISO-2022-JP is read, though it is all ASCII', async () => {
  expect((await readFiles({ 'a.md': '\x1b$BF|K\\\x1b(B' })).byTitle.a.text).toBe('日本');
});

test("a bag's encoding holds for notes and their .meta files, but not for UTF-8", async () => {
  const { byTitle, problems } = await readFiles({
    '_bag.json': '{"encoding": "koi8-r"}',
    'a.md': withBytes('', TEA),
    'b.md': 'чай',
    'c.txt': withBytes('', TEA),
    'c.txt.meta': withBytes('title: ', TEA),
  });
  expect([byTitle.a.text, byTitle.b.text, byTitle.чай.text, problems]).toEqual(['чай', 'чай', 'чай', []]);
});

test('bytes that do not fit the named encoding are reported', async () => {
  const { problems } = await readFiles({ '_bag.json': '{"encoding": "gbk"}', 'a.md': withBytes('One\n', 'ff20') });
  expect(problems).toEqual(['warning unknown-encoding a.md:2']);
});

test.each([
  ['<meta http-equiv="Content-Type" content="text/html; charset=KOI8-R">', 'windows-1251'],
  ['<meta charset="utf-8">', 'koi8-r'],
])('a wiki with %s, in a bag of %s', async (meta, encoding) => {
  const wiki = withBytes(`<html>${meta}<div id="storeArea"><div tiddler="A">`, TEA, '</div></div>');
  const { byTitle, problems } = await readFiles({ 'w.html': wiki }, { bags: { main: { source: 'w.html', encoding } } });
  expect([byTitle.A.text, problems]).toEqual(['чай', []]);
});

test.each([
  ['koi8_r', TEA, 'чай'],
  ['shiftjis', '9283', '茶'],
])("WikklyText's comment names the encoding %s", async (name, hex, text) => {
  const { byTitle, problems } = await readFiles({ 'a.tid': withBytes(`title: A\n\n/% encoding: ${name} %/\n`, hex) });
  expect([byTitle.A.text.split('\n')[1], problems]).toEqual([text, []]);
});
