import { expect, test } from 'vitest';
import type { BuildOptions } from '../../src/index.ts';
import { md } from '../select/files.ts';
import type { Files } from '../support/scratch.ts';
import { buildSite } from '../support/site.ts';

/** Each note's text is a word in capitals, by which its address is told. */
async function addressesOf(notes: Files, options: BuildOptions = {}) {
  const { report, body } = await buildSite(notes, { source: '.', ...options });
  const pairs = report.pages.map(({ title, url }) => [/[A-Z]{3,}/.exec(body(title))?.[0], url]);
  return { ...Object.fromEntries(pairs), codes: report.diagnostics.map(({ code }) => code) };
}

const OVERVIEWS = {
  'north/index.md': md('title: Overview', 'NORTH'),
  'south/index.md': md('title: Overview', 'SOUTH'),
};

test('two notes with one title both get pages, and the later path keeps its address', async () => {
  expect(await addressesOf(OVERVIEWS)).toEqual({
    NORTH: '/overview-north/',
    SOUTH: '/overview/',
    codes: ['address-unpinned'],
  });
});

test('namesakes do not fail a strict build', async () => {
  expect((await buildSite(OVERVIEWS, { source: '.', strict: true })).report.ok).toBe(true);
});

test('a filter that hides a title hides its namesakes', async () => {
  expect(await addressesOf({ ...OVERVIEWS, 'a.md': 'OPEN' }, { publish: 'select=title:!Overview' })).toEqual({
    OPEN: '/a/',
    codes: [],
  });
});

test.each([
  { 'b/roses-v2.md': md('title: Roses\ndraft: true', 'DRAFT') },
  { '_drafts/Roses.md': 'DRAFT' },
  { 'Roses.md': md('draft: true\ndate: 2001-01-01', 'DRAFT') },
  { 'a/Roses.tid': 'draft: true\n\nDRAFT' },
])('the draft %j moves no published note', async (draft) => {
  for (const published of ['LIVE', md('title: Roses', 'LIVE')]) {
    const notes = { 'a/Roses.md': published, ...draft };
    expect(await addressesOf(notes)).toEqual({ LIVE: '/roses/', codes: [] });
    expect(await addressesOf(notes, { drafts: true })).toMatchObject({ LIVE: '/roses/', DRAFT: expect.any(String) });
  }
});

test('a note in a draft section moves none either', async () => {
  const notes = { 'a/_index.md': md('draft: true'), 'a/Todo.md': 'DRAFT', 'b/Todo.md': 'LIVE' };
  expect(await addressesOf(notes)).toEqual({ LIVE: '/todo/', codes: ['hidden-notes'] });
});

test('the older of two dated notes keeps the address', async () => {
  const notes = { 'work/Todo.md': md('date: 2020-01-01', 'OLD'), 'home/Todo.md': md('date: 2024-01-01', 'NEW') };
  expect(await addressesOf(notes)).toEqual({ OLD: '/todo/', NEW: '/home-todo/', codes: [] });
});

test.each([
  ['work/Todo.md', 'home/Todo.md', ''],
  ['work/Todo.md', 'home/Todo.md', 'date: 2024-01-01'],
  ['Todo!.md', 'Todo.md', ''],
])('%s loses its address to %s %s with a notice, unless it is pinned', async (old, fresh, header) => {
  const newcomer = { [fresh]: md(header, 'NEW') };
  expect(await addressesOf({ [old]: 'OLD', ...newcomer })).toMatchObject({
    NEW: '/todo/',
    codes: ['address-unpinned'],
  });
  expect(await addressesOf({ [old]: md('slug: todo', 'OLD'), ...newcomer })).toMatchObject({
    OLD: '/todo/',
    codes: [],
  });
});

test('a second copy of a setting gets no page', async () => {
  const copies = (title: string) => ({
    [`a/${title.length}.tid`]: `title: ${title}\n\nOLD`,
    [`b/${title.length}.tid`]: `title: ${title}\n\nNEW`,
  });
  expect(await addressesOf(copies('MainMenu'))).toEqual({ codes: [] });
  expect(await addressesOf(copies('$:/SiteTitle'))).toEqual({ codes: ['duplicate-title'] });
});
