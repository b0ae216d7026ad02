import { expect, test } from 'vitest';
import { loadProject } from '../../src/config/load-project.ts';
import { Engine } from '../../src/engine/engine.ts';
import { type Files, scratchFolder, tid } from '../support/scratch.ts';

async function check(files: Files, url = 'https://example.org/site/') {
  const project = await loadProject({ cwd: scratchFolder(files), url, cache: false });
  const diagnostics = await new Engine(project).check();
  return diagnostics.map(({ code, file, line, message }) => [code, file, line, /refers to "(.*?)"/.exec(message)?.[1]]);
}

const note = (text: string) => tid({ title: 'Note', type: 'text/vnd.tiddlywiki' }, text);

test.each([
  '<a href="missing.pdf">x</a>',
  '<a href="../nowhere/">x</a>',
  '<a href="/site/nowhere/#part">x</a>',
  '<a href="https://example.org/site/gone/">x</a>',
  '<img src="/site/gone.png">',
  '<img srcset="/site/gone.png 2x">',
  '<video poster="/site/gone.png"></video>',
])('check finds the dead address in %s, at its line', async (markup) => {
  const address = /="([^" ]*)/.exec(markup)[1];
  expect(await check({ 'content/note.tid': note(`Text.\n\n${markup}`) })).toEqual([
    ['dead-address', 'content/note.tid', 6, address],
  ]);
});

test('check passes every address that a host answers, and those of other sites', async () => {
  const addresses = `/site/ /site /site/note /site/note/?a=1 ../pages/ /site/feed.atom /site/My%20CV.pdf /site/about
    /site/pagefind/pagefind.js https://example.org/other/ https://example.com/site/gone/ mailto:a@example.org`;
  const text = addresses.replace(/\S+/g, '<a href="$&">x</a>');
  const files = { 'public/My CV.pdf': '', 'public/about.html': '<a href=note/>Note</a>' };
  expect(await check({ ...files, 'content/note.tid': note(`${text}\n\n\`<a href="gone">\``) })).toEqual([]);
});

test('a dead address that every page has is told once, and so is a missing picture', async () => {
  expect(
    await check({
      'site.config.ts': "export default { nav: [{ label: 'CV', url: '/cv.pdf' }] }",
      'content/a.md': '![](gone.png)',
      'content/b.md': '',
    }),
  ).toEqual([
    ['missing-image', 'content/a.md', 1, undefined],
    ['dead-address', undefined, undefined, '/cv.pdf'],
  ]);
});
