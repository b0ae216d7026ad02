import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { rulesForAttributes } from '../../src/render/colours/markup.ts';
import { describeInBrowser, openPage, serveFolder } from '../support/browser.ts';
import { IS_LONG } from '../support/long.ts';
import { tid } from '../support/scratch.ts';
import { buildSite } from '../support/site.ts';

const PALETTE_FOLDER = join(import.meta.dirname, '../../node_modules/tiddlywiki/core/palettes');
const PALETTES = IS_LONG
  ? readdirSync(PALETTE_FOLDER).map(
      (file) => /palettes\/(\w+)/.exec(readFileSync(join(PALETTE_FOLDER, file), 'utf8'))[1],
    )
  : ['GruvboxDark'];

/** Runs in the page: each text of the body, with its colour, the colour behind it and their contrast. */
function readTexts() {
  const pen = new OffscreenCanvas(1, 1).getContext('2d');
  const paint = (colours: string[]) => {
    for (const colour of colours) Object.assign(pen, { fillStyle: colour }).fillRect(0, 0, 1, 1);
    return [...pen.getImageData(0, 0, 1, 1).data].slice(0, 3);
  };
  const layersOf = (element) =>
    element ? [...layersOf(element.parentElement), getComputedStyle(element).backgroundColor] : [];
  const light = (channels) =>
    [0.2126, 0.7152, 0.0722].reduce(
      (sum, share, at) => sum + share * ((channels[at] / 255 + 0.055) / 1.055) ** 2.4,
      0.05,
    );
  const texts = {};
  const walker = document.createTreeWalker(document.querySelector('[data-tiddler-body]'), NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const { parentElement: element, textContent } = walker.currentNode;
    if (!textContent.trim() || element.matches('style')) continue;
    const paper = paint(layersOf(element));
    const ink = paint([getComputedStyle(element).color]);
    const contrast = Math.max(light(ink) / light(paper), light(paper) / light(ink));
    texts[textContent.trim()] = { ink: ink.join(' '), paper: paper.join(' '), contrast };
  }
  return texts;
}

/** The page "Note" of a wiki, opened without scripts on a light system, and its texts in each scheme. */
async function open(tiddlers: [object, string][]) {
  const files = tiddlers.map(([fields, text], index) => [`content/notes/${index}.tid`, tid(fields, text)]);
  const { cwd } = await buildSite(Object.fromEntries(files));
  const server = await serveFolder(join(cwd, 'dist'));
  onTestFinished(server.close);
  const page = await openPage({ javaScriptEnabled: false });
  await page.goto(`${server.url}note/`);
  const read = async (scheme?: string) => {
    if (scheme) await page.evaluate((name) => document.documentElement.setAttribute('data-scheme', name), scheme);
    return page.evaluate(readTexts);
  };
  const [first, light, dark] = [await read(), await read('light'), await read('dark')];
  const faint = Object.entries({ light, dark }).flatMap(([scheme, texts]) =>
    Object.entries(texts).flatMap(([text, { contrast }]) => (contrast < 4.5 ? `${scheme}: ${text}` : [])),
  );
  return { page, url: server.url, first, light, dark, faint };
}

const tw5 = (palette: string, css: string, text: string) =>
  open([
    [{ title: '$:/palette' }, `$:/palettes/${palette}`],
    [{ title: '$:/css', tags: '$:/tags/Stylesheet' }, `\\rules only macrocallinline\n${css}`],
    [{ title: 'Note' }, text],
  ]);

describeInBrowser("a wiki's colours, without JavaScript", () => {
  test.each(PALETTES)('can be read in both schemes with the palette %s', async (palette) => {
    const { first, light, dark, faint } = await tw5(
      palette,
      `.box { background-color: <<colour dropdown-tab-background>>; color: <<colour foreground>> }
      .code { background: <<colour code-background>> } .page { background: <<colour page-background>> }
      .message { background: <<colour message-background>> } .muted { color: <<colour muted-foreground>> }`,
      `plain ${['box', 'code', 'page', 'message'].map((name) => `<div class="${name}">${name} [[${name} link|Note]]</div>`).join('')}<i class="muted">muted</i>`,
    );
    expect(Object.keys(light)).toHaveLength(10);
    expect(faint).toEqual([]);
    expect(first).toEqual(/Dark$|Nord|Night|Twilight/.test(palette) ? dark : light);
  });

  test('can be read wherever the colour and the background come from', async () => {
    const { light, dark, faint } = await tw5(
      'Vanilla',
      `:root { --deep: #123; --ink: #402 }
      .pale { background: #f4f4f4 } .yellow { background: yellow } .navy { background: navy } .blue { background: #1560d0 }
      .white { color: white } .ink { color: hsl(240 60% 20%) } .flat { background: none }
      .deep { background: var(--deep) } .named { color: var(--ink) } .wash { background: rgba(255, 255, 255, 0.6) }
      .swapped { background: <<colour foreground>>; color: <<colour background>> } .pair { background: #ffd800; color: #333 }
      .alert { --fill: transparent; background: var(--fill) } .info { --fill: #cff4fc } .night { --fill: #111 }
      .pair.flat { background: none }`,
      `<div class="pale">pale <b class="ink">ink on pale</b></div> <b class="ink">ink <i class="yellow">inherited</i></b>
<div class="navy">navy [[link on navy|Note]] <code>code on navy</code> <b class="white">white on navy</b> <p class="pale ink">nested</p></div>
<div class="blue">[[link on blue|Note]] <b class="white">white on blue</b></div> <b class="white">white alone</b>
<b class="navy flat">flat</b> <b class="pair flat">flat pair</b> <b class="deep">deep</b> <b class="named">named</b>
<b class="alert">alert</b> <b class="alert info">info</b> <b class="alert night">night</b>
<b class="ink"><b class="yellow flat">flat within ink</b></b> <b class="wash">wash</b> <b class="swapped">swapped</b> <b class="own">own</b><style>.own { color: #030 }</style>
<b style="background:#222">dark inline [[link inline|Note]]</b> <b style="color:navy">navy inline</b>
<b style="background:#ffc"><font color="003">font</font></b> <table><tr><td bgcolor="black">cell</td></tr></table>`,
    );
    expect(Object.keys(light)).toHaveLength(28);
    expect(faint).toEqual([]);
    // What can be read stays as it was written, and only paper follows the scheme.
    expect([light.ink.ink, dark.inherited.ink, light['navy inline'].ink]).toEqual(['20 20 82', '20 20 82', '0 0 128']);
    expect([light['white on blue'].ink, dark['white on blue'].ink]).toEqual(['255 255 255', '255 255 255']);
    expect([light.pale.paper, light.nested.paper, dark.nested.paper]).toEqual(Array(3).fill('244 244 244'));
    expect(dark.pale.paper).not.toBe(light.pale.paper);
  });

  test('a dark StyleSheet opens dark, and keeps the gaps between paragraphs', async () => {
    const { page, first, faint } = await open([
      [
        { title: 'StyleSheet' },
        'body { background: #222; color: #eee } .viewer { background: #222 } .viewer p, * { margin: 0 }',
      ],
      [{ title: 'Note', type: 'text/x-tiddlywiki' }, 'First @@color:#fe8;sunny@@\n\nSecond [[Note]]'],
    ]);
    expect(first.First).toMatchObject({ ink: '238 238 238', paper: '34 34 34' });
    expect(faint).toEqual([]);
    const [above, below] = await Promise.all((await page.locator('.tp-prose p').all()).map((p) => p.boundingBox()));
    expect(above.x).toBeGreaterThan((await page.locator('.tp-prose').boundingBox()).x);
    expect(below.y - above.y - above.height).toBeGreaterThan(10);
  });

  test('a dark ColorPalette opens dark until the reader chooses', async () => {
    const { url } = await open([
      [{ title: 'ColorPalette' }, 'Background: #000\nForeground: #fff'],
      [{ title: 'Note', type: 'text/x-tiddlywiki' }, 'Text'],
    ]);
    const page = await openPage();
    const schemes = [];
    for (const path of ['pages/', 'note/', '']) {
      await page.goto(url + path);
      schemes.push(await page.evaluate(() => getComputedStyle(document.body).colorScheme));
      await page.getByRole('button', { name: 'Dark mode' }).click();
    }
    expect(schemes).toEqual(['dark', 'light', 'dark']);
  });
});

describe('the rules for colours in attributes', () => {
  test('are none for markup that has no colours', () => {
    expect(rulesForAttributes('<p style="top:0">style="color:red"</p>', 'light')).toBe('');
  });

  test.each([
    'color:var(--a)}body{top:0',
    'color:var(--a,&lt;/style>)',
    'color:var(--a,/*)',
    'color:var(--a;top:&quot;',
  ])('cannot be broken out of by %s', (style) => {
    const css = rulesForAttributes(`<b style="${style}">a</b><b style="color:navy;top:&quot;&lt;">b</b>`, 'light');
    expect(css).toMatch(/^\[style="color:navy;top:\\22 \\3c "\]\{[^{}<"]*\}$/);
  });
});
