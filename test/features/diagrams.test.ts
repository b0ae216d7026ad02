import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { MERMAID_FILE } from '../../src/features/diagrams/browser/library-file.ts';
import { definePlugin, element } from '../../src/index.ts';
import { describeInBrowser, openPage, serveFolder } from '../support/browser.ts';
import { slowTest } from '../support/long.ts';
import { buildSite } from '../support/site.ts';

const fenced = (source: string) => `\`\`\`mermaid\n${source}\n\`\`\`\n`;
const tw5 = (text: string, type = 'text/vnd.tiddlywiki') => `type: ${type}\n\n${text}`;
const labelsIn = (html: string) =>
  Array.from(html.matchAll(/<text[^>]*>(.*?)<\/text>/g), ([, text]) => text.replace(/<[^>]+>/g, '')).sort();
const scriptsOf = (page: string) => page.match(/<script[^>]* src="[^"]*"/g);
const FLOW = 'graph TD;\n  Sow-->Reap;';
const PIE = 'pie\n  "Kale" : 3\n  "Beans" : 5';

test('Mermaid is published under the version that is installed', () => {
  const { version } = JSON.parse(readFileSync('node_modules/mermaid/package.json', 'utf8'));
  expect(MERMAID_FILE).toBe(`mermaid.${version}.js`);
});

describe('during the build', () => {
  test('every way of writing a diagram gives SVG, and no script', async () => {
    const notes = {
      'markdown.md': fenced(FLOW),
      'classic.tid': tw5(`{{{mermaid\n${FLOW}\n}}}`, 'text/x-tiddlywiki'),
      'fence.tid': tw5(fenced(FLOW)),
      'widget.tid': tw5(`<$mermaid>\n${FLOW}\n%% see http://a ''\n</$mermaid> After`),
      'attribute.tid': tw5(`<$mermaid text="""${FLOW}"""></$mermaid>`),
      'block.tid': tw5(`$$$text/vnd.tiddlywiki.mermaid\n${FLOW}\n$$$`),
      'typed.tid': tw5(FLOW, 'text/vnd.tiddlywiki.mermaid'),
      'transcluded.tid': tw5('{{typed}}'),
    };
    const files = Object.fromEntries(Object.entries(notes).map(([name, text]) => [`content/${name}`, text]));
    const site = await buildSite({ ...files, 'content/plain.md': 'Words' });
    expect(site.report.diagnostics.filter(({ severity }) => severity !== 'info')).toEqual([]);
    for (const title of Object.keys(notes).map((name) => name.replace(/\..*/, ''))) {
      expect(labelsIn(site.body(title)), title).toEqual(['Reap', 'Sow']);
      expect(site.body(title)).not.toMatch(/<style|googleapis/);
      expect(scriptsOf(site.page(title))).toEqual(scriptsOf(site.page('plain')));
    }
    expect(site.body('widget')).toContain('After');
    expect(site.page('plain')).not.toContain('diagram');
    expect(Object.keys(site.files).filter((name) => name.includes('mermaid'))).toEqual([]);
  });

  test('a drawing keeps every label, and links to notes', async () => {
    const diagrams = {
      flow: 'graph LR\nÉté["a (b) [c] & d | e"]-->|x: y|B{3 > 2}\nsubgraph Bed\nB-- no -->Été\nend\nK[Kale]\nclass K internal-link',
      talk: 'sequenceDiagram\nAnn Lee->>+Bo: Hi: there\nBo-->>-Ann Lee: Bye',
      states: 'stateDiagram-v2\n[*] --> Seed\nSeed --> Plant: rain\nPlant: Green plant',
      classes: 'classDiagram\nPlant <|-- Kale : is\nPlant : int age',
    };
    const files = Object.entries(diagrams).map(([name, source]) => [`content/${name}.md`, fenced(source)]);
    const site = await buildSite({ ...Object.fromEntries(files), 'content/Kale.md': 'Green' });
    expect(labelsIn(site.body('flow'))).toEqual(['3 &gt; 2', 'Bed', 'Kale', 'a (b) [c] &amp; d | e', 'no', 'x: y']);
    expect(site.body('flow')).toContain('<a href="/kale/" data-tiddler="Kale">');
    expect(labelsIn(site.body('talk'))).toEqual(['Ann Lee', 'Bo', 'Bye', 'Hi: there']);
    expect(labelsIn(site.body('states'))).toEqual(['Green plant', 'Seed', 'rain']);
    expect(labelsIn(site.body('classes'))).toEqual(['Kale', 'Plant', 'int age', 'is']);
  });

  test('what only Mermaid can draw keeps its source, without comments, for a script from the site', async () => {
    const sources = [
      PIE,
      'graph TD\nA--xB',
      // The library would run the arrow from A to E through C.
      'graph LR\nA-->B & C & D\nB & C-->E\nA-->E',
      'graph TD\nA[<b>bold</b>]',
      'graph TD\nA\nstyle A fill:#f9f',
      'sequenceDiagram\nautonumber\nA->>B: x',
      'sequenceDiagram\nbox Aqua Team\nparticipant A\nend',
      "%%{init: {'gitGraph': {'mainBranchName': 'trunk'}}}%%\ngitGraph\ncommit\nbranch b\ncheckout trunk",
    ];
    const site = await buildSite({ 'content/a.md': sources.map((source) => fenced(`${source}\n%% aside`)).join('') });
    expect(site.report.diagnostics.filter(({ code }) => code === 'bad-diagram')).toEqual([]);
    expect(site.body('a').match(/diagram-source/g)).toHaveLength(sources.length);
    expect(site.body('a')).toContain(PIE);
    expect(site.body('a')).not.toContain('aside');
    expect(site.page('a')).toMatch(/src="\/assets\/mermaid\.\w+\.js"/);
    expect(Object.keys(site.files)).toContain(`assets/${MERMAID_FILE}`);
  });

  test('a mistake is a warning at its line, and the source is shown', async () => {
    const site = await buildSite({
      'content/a.md': `Intro\n\n${fenced('%% note\ngraph LR\n\nA-->B\n%% more\nB-->[x\nC-->D')}`,
      'content/b.tid': tw5('---\ntitle: T\n---\npie\n  "a" 3', 'text/vnd.tiddlywiki.mermaid'),
      'content/c.tid': tw5('Intro\n\n<$mermaid>\nflowchat\n</$mermaid>'),
    });
    const found = site.report.diagnostics.filter(({ code }) => code === 'bad-diagram');
    expect(found.map(({ file, line }) => `${file}:${line}`)).toEqual([
      'content/a.md:9',
      'content/b.tid:7',
      'content/c.tid:6',
    ]);
    expect(site.body('a')).toContain('B--&gt;[x');
    expect(site.page('a')).not.toContain('assets/mermaid');
  });

  test("a site's own plugin takes the place of the fence, and may add widgets", async () => {
    const shout = ({ named }, text: string) => element('b', null, text.toUpperCase(), named.end?.text);
    const plugins = [definePlugin({ name: 'own', fences: { mermaid: shout }, widgets: { shout } })];
    const files = { 'content/a.md': fenced('x'), 'content/b.tid': tw5('<$shout end="!">a--b</$shout>') };
    const site = await buildSite(files, { plugins });
    expect(site.body('a')).toContain('<b>X</b>');
    expect(site.body('b')).toContain('<b>A--B!</b>');
  });
});

describeInBrowser('in the browser', () => {
  async function visit(source: string, options = {}) {
    const { cwd } = await buildSite(
      { 'content/a.md': fenced(source) },
      { url: 'https://example.org/sub/', ...options },
    );
    const server = await serveFolder(join(cwd, 'dist'), '/sub/');
    onTestFinished(server.close);
    const page = await openPage({ colorScheme: 'light' });
    const elsewhere: string[] = [];
    await page.route(
      (url) => !url.href.startsWith(server.url),
      (route) => {
        elsewhere.push(route.request().url());
        return route.abort();
      },
    );
    await page.goto(`${server.url}a/`);
    return { page, elsewhere };
  }

  slowTest('a diagram is drawn under a base path, and again when the scheme changes', async () => {
    const { page, elsewhere } = await visit(PIE);
    const ink = () =>
      page
        .locator('.diagram .legend text')
        .first()
        .evaluate((text) => getComputedStyle(text).fill);
    expect(await ink()).toBe('rgb(0, 0, 0)');
    await page.click('.tp-scheme-button');
    await expect.poll(ink, { timeout: 10_000 }).toBe('rgb(211, 211, 211)');
    expect(elsewhere).toEqual([]);
  });

  slowTest('an untrusted diagram is only an image, whatever its own settings say', async () => {
    const source = `%%{init: {"securityLevel": "loose", "themeCSS": "} body { display: none"}}%%
graph TD
A["<img src='/missing.png' onerror='window.ran = 1'>Hi"]-->B
click B "javascript:window.ran = 1"`;
    const { page, elsewhere } = await visit(source, { safe: true });
    const image = page.locator('.diagram > img');
    await expect
      .poll(() => image.evaluate((img: HTMLImageElement) => img.naturalWidth), { timeout: 20_000 })
      .toBeGreaterThan(0);
    expect(await page.evaluate(() => 'ran' in window)).toBe(false);
    expect(await page.locator('.diagram svg').count()).toBe(0);
    expect(elsewhere).toEqual([]);
  });
});
