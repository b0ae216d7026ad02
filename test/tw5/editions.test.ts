import { createRequire } from 'node:module';
import { describe, expect, test, vi } from 'vitest';
import { decodeHtml } from '../../src/model/html.ts';
import { IS_LONG } from '../support/long.ts';
import { scratchFolder } from '../support/scratch.ts';
import { buildFolder } from '../support/site.ts';
import { editionFolder, editionTiddlers, note, wikiOf } from './support.ts';

/** The unchanged engine, as a function from a title to the pieces of text that it shows. */
function plainEngine(edition: string) {
  vi.spyOn(console, 'log').mockImplementation(() => {});
  vi.spyOn(console, 'table').mockImplementation(() => {});
  const $tw = createRequire(import.meta.url)('tiddlywiki').TiddlyWiki();
  $tw.boot.argv = [editionFolder(edition), '--version'];
  $tw.boot.disabledStartupModules = ['commands'];
  $tw.boot.initStartup({});
  $tw.boot.loadStartup({});
  for (const name of ['filesystem', 'tiddlyweb']) $tw.wiki.deleteTiddler(`$:/plugins/tiddlywiki/${name}`);
  $tw.boot.execStartup({});

  const filter = { type: 'string', value: $tw.wiki.getTiddlerText('$:/core/config/GlobalImportFilter') };
  const root = $tw.wiki.makeWidget({
    tree: [{ type: 'importvariables', attributes: { filter }, children: [{ type: 'void' }] }],
  });
  root.render($tw.fakeDocument.createElement('div'), null);
  let parentWidget = root;
  while (parentWidget.children[0]) parentWidget = parentWidget.children[0];

  const textsIn = (node) => {
    if (node.nodeType === 3) return [node.textContent];
    if (['style', 'safe-script', 'button'].includes(node.tag)) return [];
    return node.isRaw ? decodeHtml(node.rawHTML.replace(/<[^>]*>/g, ' ')) : node.children.flatMap(textsIn);
  };
  return (title: string) => {
    const container = $tw.fakeDocument.createElement('div');
    const options = { parentWidget, variables: { currentTiddler: title, storyTiddler: title } };
    $tw.wiki.makeTranscludeWidget('$:/core/ui/ViewTemplate/body', options).render(container, null);
    return textsIn(container);
  };
}

const SMALL = ['de-AT', 'katexdemo', 'markdowndemo'];
/** The two translations have all the pages of tw5.com. */
const LARGE = ['tw5.com', 'dev', 'ja-JP', 'zh-Hans'];

describe.each(IS_LONG ? LARGE : SMALL)('%s', (edition) => {
  test("builds with no dead tiddler link, and keeps the engine's words", { timeout: 600_000 }, async () => {
    const { report, files, page } = await buildFolder(scratchFolder(), {
      source: editionFolder(edition),
      cache: false,
    });
    expect(report.diagnostics.filter(({ code }) => /failed|runaway/.test(code))).toEqual([]);

    const links = Object.values(files).flatMap((html) => html.match(/<a [^>]*data-tiddler=[^>]*>/g) ?? []);
    const targets = new Set(links.flatMap((link) => /href="\/([^"#]*)/.exec(link)?.[1] ?? []));
    expect(links.length).toBeGreaterThan(0);
    expect(
      [...targets].filter((path) => !(decodeURIComponent(path).replace(/(?<=\/|^)$/, 'index.html') in files)),
    ).toEqual([]);

    // The translations include tw5.com, whose pages are compared once.
    const own = (await editionTiddlers(edition)).filter(({ origin }) => !origin?.file.includes('../tw5.com'));
    const titles = own.filter(({ role }) => role === 'page').map(({ title }) => title);
    const shownBy = plainEngine(edition);
    const losses = titles.flatMap((title) => {
      const ours = decodeHtml(page(title).replace(/^.*?data-tiddler-body[^>]*>|<[^>]*>/gs, ''));
      const words =
        shownBy(title)
          .join(' ')
          .match(/[\p{L}\p{N}]+/gu) ?? [];
      const lost = [...new Set(words)].filter((word) => !ours.includes(word));
      return lost.length > 0 ? `${title}: ${lost.slice(0, 8)}` : [];
    });
    expect(losses.length / titles.length, losses.join('\n')).toBeLessThanOrEqual(0.01);
  });
});

test('KaTeX brings its stylesheet and fonts', async () => {
  const { files, body, page } = await buildFolder(scratchFolder(), {
    source: editionFolder('katexdemo'),
    cache: false,
  });
  expect(body('HelloThere')).toContain('class="katex"');
  const css = files[/href="\/([^"]*tw5\.\w+\.css)"/.exec(page('HelloThere'))[1]];
  const fonts = Array.from(css.matchAll(/url\("\/([^"]*\.woff2)"\)/g), ([, path]) => path);
  expect(fonts.length).toBeGreaterThan(10);
  expect(fonts.filter((path) => !(path in files))).toEqual([]);
});

test('text written straight to HTML has the same bytes as through widgets', async () => {
  const editions = await Promise.all(['tw5.com', 'dev', 'de-AT'].map(editionTiddlers));
  const isCandidate = ({ role, text, type }) =>
    role === 'page' && type === 'text/vnd.tiddlywiki' && !/<[<$]|\{\{/.test(text);
  const notes = editions.flat().filter(isCandidate);
  const direct = wikiOf(notes);
  // This changes nothing, but only widgets can know that.
  const neutral = note('$:/neutral', { tags: ['$:/tags/Macro'], text: '\\define tv-adjust-heading-level() 0' });
  const throughWidgets = wikiOf([...notes, neutral]);
  const usesWidgets = ({ reads }) => reads.map(String).includes('tw5-global:$element');
  let count = 0;
  for (const title of direct.tiddlers.keys()) {
    const [fast, slow] = [direct, throughWidgets].map(({ wiki, body }) => wiki.reads.track(() => body(title)));
    expect(fast.value.html, title).toBe(slow.value.html);
    if (!usesWidgets(fast) && usesWidgets(slow)) count++;
  }
  expect(count).toBeGreaterThan(300);
});
