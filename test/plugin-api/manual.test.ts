import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { tid } from '../support/scratch.ts';
import { buildSite } from '../support/site.ts';

const MANUAL = readFileSync(new URL('../../docs/extending-a-site.md', import.meta.url), 'utf8');
const CONTENT = {
  'content/notes/fern.tid': tid({ title: 'Fern' }, 'See [[Moss]].'),
  'content/notes/moss.md': '---\ntitle: Moss\n---\n"Soft" <<list orphans>>',
};

/** Builds the files of a section's examples, each of which names itself in its first line. */
async function buildExample(heading: string) {
  const section = MANUAL.split(/^## /m).find((text) => text.startsWith(heading));
  const files = Array.from(section.matchAll(/^(`{3,})\w+\n\/\/ (\S+)\n(.*?)^\1$/gms), ([, , name, code]) => [
    name,
    code,
  ]);
  expect(files[0][1].split('\n').length).toBeLessThan(40);
  const site = await buildSite({ ...CONTENT, ...Object.fromEntries(files) }, { url: 'https://example.org/garden/' });
  expect(site.report.diagnostics).toEqual([]);
  return site;
}

test('a file for each page', async () => {
  const { files } = await buildExample('A file for each page');
  expect(Object.keys(files).filter((file) => file.endsWith('summary.txt'))).toHaveLength(2);
  expect(files['fern/summary.txt']).toBe('Fern\n\nSee Moss.\n');
});

test('a code fence', async () => {
  const { body, page, files } = await buildExample('A code fence');
  expect(body('harvest')).toContain('<label>Beans &amp; peas<meter max="100" value="45"></meter></label></figure>');
  expect(files[/assets\/bars\.\w+\.css/.exec(page('harvest'))[0]]).toContain('.bars label');
  expect(page('Fern')).not.toContain('bars');
});

test('a page and a slot', async () => {
  const { files, page } = await buildExample('A page and a slot');
  expect(files['statistics/index.html']).toMatch(/<h1>Statistics<\/h1>.*<p>2 notes with 2 links<\/p>/);
  expect(page('Fern')).toMatch(/feed\.atom">Feed<\/a> <a href="\/garden\/statistics\/">/);
});

test('more markup', async () => {
  const { body } = await buildExample('More markup');
  expect(body('Walk')).toBe('<p>Past the pond.</p><p><a href="/garden/fern/" data-tiddler="Fern">Fern</a></p>');
  expect(body('Moss')).toContain('“Soft”');
  expect(body('Moss').match(/(?<=data-tiddler=")\w+/g)).toEqual(['Walk']);
});
