import { expect, test } from 'vitest';
import { tid, writeFiles } from '../support/scratch.ts';
import { buildFolder, buildSite } from '../support/site.ts';

test('an old address that ends in .html is kept, but never as a file beside a folder of its name', async () => {
  const { files } = await buildSite({
    'content/fern.md': '---\naliases: [/fern.html, /Moss.html, /old.html, /old/, /alone.html]\n---\n',
    'content/moss.md': '',
  });
  const names = Object.keys(files).map((file) => file.toLowerCase());
  expect(names.filter((file) => names.includes(file.replace(/\.html$|$/, '/index.html')))).toEqual([]);
  for (const file of ['fern.html/index.html', 'moss.html/index.html', 'old.html/index.html', 'alone.html']) {
    expect(files[file]).toContain('url=/fern/');
  }
  expect(files._redirects).toBe('/old/ /fern/ 301\n/alone.html /fern/ 301\n');
});

test('a file of public/ that makes such a pair gets a warning', async () => {
  const { report } = await buildSite({ 'content/fern.md': '', 'public/fern.html': '', 'public/moss.html': '' });
  expect(report.diagnostics).toMatchObject([{ code: 'twin-pages', message: expect.stringContaining('"fern.html"') }]);
});

test('sites with no URL have Atom ids of their own, which edits and new notes leave alone', async () => {
  const idsOf = ({ files }) => files['feed.atom'].match(/urn:uuid:[\w-]+/g);
  const home = (created: string, text = '') => ({ 'content/home.tid': tid({ title: 'Home', created }, text) });
  const first = await buildSite(home('20200101'));
  const others = [
    await buildSite(home('20210101')),
    await buildSite({ ...home('20200101'), 'site.config.ts': 'export default { title: "Garden" }' }),
    await buildSite({ 'content/Home.md': '' }),
    await buildSite({ 'content/Away.md': '' }),
  ];
  expect(new Set([first, ...others].flatMap(idsOf)).size).toBe(10);

  writeFiles(first.cwd, { ...home('20200101', 'Edited'), 'content/A.md': '' });
  expect(idsOf(await buildFolder(first.cwd)).slice(0, 2)).toEqual(idsOf(first));
});
