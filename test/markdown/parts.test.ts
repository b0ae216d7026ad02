import { describe, expect, test } from 'vitest';
import { buildSite } from '../support/site.ts';
import { htmlOf, render, vault } from './notes.ts';

const words = (html) =>
  html
    .replace(/<[^>]+>/g, ' ')
    .replace(/\s+/g, ' ')
    .trim();

describe('a path of headings', () => {
  const text = '# North\n## Soil\nClay.\n# South\n## Bed\n### Soil\nSand.\n# East\n## C# tips\nSharp.';
  const use = (link, beds = text) => vault({ 'Use.md': link, 'Beds.md': beds });

  test.each([
    ['Beds#South#Soil', 'Soil Sand.'],
    ['Beds#south#bed#soil', 'Soil Sand.'],
    ['Beds#North#Soil', 'Soil Clay.'],
    ['Beds#Soil', 'Soil Clay.'],
    ['Beds#C# tips', 'C# tips Sharp.'],
  ])('%s embeds %s', (name, expected) => {
    expect(words(use(`![[${name}]]`).html('Use'))).toBe(expected);
  });

  test('is linked to', () => {
    expect(use('[[Beds#South#Soil]]').html('Use')).toContain('/Beds/#soil-2" data-tiddler="Beds">Beds › South › Soil<');
  });

  test('that does not exist is reported', () => {
    expect(use('![[Beds#East#Soil]]').renderer.render('Use').problems).toMatchObject([{ code: 'missing-section' }]);
  });

  test('works in wikitext', () => {
    const beds = { type: 'text/x-tiddlywiki', text: '!North\n!!Soil\nClay.\n!South\n!!Soil\nSand.\n!East' };
    expect(words(use('![[Beds#South#Soil]]', beds).html('Use'))).toBe('Soil Sand.');
  });
});

describe('a block id', () => {
  test.each([
    ['![[p.png]]^id', /<img/],
    ['![a](p.png)^id', /<img/],
    ['## Care ^id', /<h2[^>]*>Care<\/h2>/],
    ['| a |\n|---|\n| 1 |\n^id', /<tbody><tr><td>1<\/td><\/tr><\/tbody>/],
    ['| a |\n|---|\n| 1 | ^id', /<td>1<\/td>/],
    ['a | b\n-|-\n1 | 2 ^id', /<td>2<\/td>/],
    ['> [!tip] Water\n> - morning\n> - evening\n> ^id', /callout-tip.*Water.*morning.*evening/s],
    ['> [!tip] Water ^id', /callout-tip.*Water/s],
    ['> one\n>\n> two\n^id', /one.*two/s],
    ['> - one\n> - two ^id', /^(?!.*one).*two/s],
  ])('in %j is hidden, embedded and linked to', (block, shown) => {
    const notes = vault({
      'Use.md': '![[Src#^id]]\n\n[[Src#^id]]',
      'Src.md': `Before\n\n${block}\n\nAfter`,
      'p.png': '',
    });
    const [source, use] = [notes.html('Src'), notes.html('Use')];
    expect(source + use).not.toMatch(/\^id/);
    expect(use).toMatch(shown);
    expect(use).not.toMatch(/Before|After/);
    expect(source).toContain(` id="${/href="\/Src\/#([^"]+)"/.exec(use)?.[1]}"`);
  });

  test('is not seen in a power', async () => {
    expect(await htmlOf('f(x)^abc')).toBe('<p>f(x)^abc</p>');
  });
});

describe('a tag that is never closed', () => {
  const tags = ['style', 'script', 'title', 'template', 'textarea', 'iframe', 'select', 'noscript', 'xmp'];
  test.each(tags)('<%s> is shown as text, with a warning', async (tag) => {
    for (const line of [
      `Use a <${tag}> element.`,
      `<${tag}> is one.`,
      `<div><${tag}></div>`,
      `<${tag}> or \`</${tag}>\``,
    ]) {
      const { html, diagnostics } = await render(`First\n\n${line}\n\n*Second*`);
      expect(html).toContain(`&lt;${tag}&gt;`);
      expect(html).toContain('<p><em>Second</em></p>');
      expect(diagnostics).toMatchObject([{ code: 'unclosed-tag', line: 3 }]);
    }
  });

  test('leaves closed ones alone', async () => {
    const script = '<script>\n\nwrite("<style>")\n</script>';
    expect(await htmlOf(`A <script> b\n\n${script}`)).toBe(`<p>A &lt;script&gt; b</p>${script}`);
  });

  test('is closed if it has a source', async () => {
    expect(await htmlOf('<iframe src="https://example.org/"/>\n\nb')).toContain('</iframe></p><p>b</p>');
  });
});

test.each([
  ['folder', '/site/guide/ /site/tags/herbs/#top /site/ /site/tags/ /site/mint/ /site/mint/ /site/mint/ /nowhere'],
  [
    'file',
    '/site/guide.html /site/tags/herbs.html#top /site/ /site/tags.html /site/mint.html /site/mint.html /site/mint.html /nowhere',
  ],
])('links from the root and to folders stay under the base path, with %s addresses', async (urlStyle, expected) => {
  const addresses = ['guide/index.html', '/tags/Herbs#top', '/', '/tags/', '/mint/', '/site/mint', '/old/', '/nowhere'];
  const { body } = await buildSite({
    'site.config.ts': `export default { url: 'https://example.org/site/', urlStyle: '${urlStyle}', bags: { notes: 'in' } };`,
    'in/Start.md': addresses.map((address) => `[a](${address})`).join(' '),
    'in/notes/Mint.md': '---\ntags: [Herbs]\naliases: [/old/]\n---\nMint.',
    'in/guide/README.md': '---\ntitle: Guide\n---\nGuide.',
  });
  expect(Array.from(body('Start').matchAll(/href="([^"]*)"/g), ([, href]) => href).join(' ')).toBe(expected);
});
