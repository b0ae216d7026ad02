import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, test, vi } from 'vitest';
import { convert } from '../../src/features/images/convert.ts';
import { images } from '../../src/features/images/index.ts';
import { withoutMetadata } from '../../src/features/images/metadata/index.ts';
import { definePlugin } from '../../src/index.ts';
import { Registry } from '../../src/plugin-api/registry.ts';
import { PictureCleaner } from '../../src/site/pictures.ts';
import { buildFolder, buildSite } from '../support/site.ts';

const SECRET = 'Hedgerow Lane';
const XMP = `<x:xmpmeta xmlns:x="adobe:ns:meta/">${SECRET}</x:xmpmeta>`;

/** Red on the left and blue on the right, as it is stored. */
function photo(width: number, height: number, orientation = 1) {
  const left = { create: { width: width / 2, height, channels: 3, background: 'red' } } as const;
  return sharp({ create: { width, height, channels: 3, background: 'blue' } })
    .composite([{ input: left, gravity: 'west' }])
    .withMetadata({ orientation })
    .withExifMerge({ IFD0: { Artist: SECRET }, IFD3: { GPSAreaInformation: SECRET, GPSLatitudeRef: 'N' } })
    .withXmp(XMP);
}

const pixelsOf = (bytes: Uint8Array) => sharp(bytes, { autoOrient: true, animated: true }).raw().toBuffer();
const bytesIn = (site: { cwd: string }, path: string) => readFileSync(join(site.cwd, 'dist', path));
const attribute = (html: string, name: string) => new RegExp(` ${name}="([^"]*)"`).exec(html)?.[1];
const sizesIn = (html: string) =>
  attribute(html, 'srcset')
    ?.split(', ')
    .map((source) => source.split(' ')) ?? [];
const codesOf = ({ report }) =>
  report.diagnostics.filter(({ severity }) => severity === 'warning').map(({ code }) => code);

describe('removing metadata', () => {
  test.each(['jpeg', 'png', 'webp', 'avif', 'tiff'] as const)(
    'leaves the pixels of a %s as they were',
    async (format) => {
      const original = await photo(32, 16, 6).toFormat(format).toBuffer();
      expect(original.includes(SECRET) || format === 'png').toBe(true);
      const clean = Buffer.from(withoutMetadata(original));
      expect(clean.includes(SECRET)).toBe(false);
      const { xmp, exif, autoOrient, hasProfile } = await sharp(clean).metadata();
      expect(xmp?.some(Boolean) ?? false).toBe(false);
      expect(exif?.length ?? 0).toBeLessThanOrEqual(32);
      expect([autoOrient, hasProfile]).toEqual([{ width: 16, height: 32 }, true]);
      expect((await pixelsOf(clean)).equals(await pixelsOf(original))).toBe(true);
    },
  );

  test('covers comments, what follows a JPEG, and one that is cut short', async () => {
    const jpeg = await photo(32, 16).jpeg({ progressive: true }).toBuffer();
    const clean = Buffer.from(withoutMetadata(jpeg));
    const comment = Buffer.from(`\xff\xfe\0${String.fromCharCode(SECRET.length + 2)}${SECRET}`, 'latin1');
    const padded = Buffer.concat([jpeg.subarray(0, 2), comment, jpeg.subarray(2), jpeg]);
    expect(clean.equals(withoutMetadata(padded))).toBe(true);
    for (let length = 0; length < jpeg.length; length += 7)
      expect(Buffer.from(withoutMetadata(jpeg.subarray(0, length))).includes(SECRET)).toBe(false);

    const gif = await photo(32, 16).gif().toBuffer();
    const remark = Buffer.from(`\x21\xfe${String.fromCharCode(SECRET.length)}${SECRET}\0;`, 'latin1');
    expect(gif.equals(withoutMetadata(Buffer.concat([gif.subarray(0, -1), remark])))).toBe(true);
  });
});

test('a very large picture in a `data:` address is cleaned too', async () => {
  const jpeg = await photo(32, 16).jpeg().toBuffer();
  const noteWith = (bytes: Uint8Array) => `![](data:image/jpeg;base64,${Buffer.from(bytes).toString('base64')})`;
  const cleaner = new PictureCleaner(new Registry([images]));
  expect(cleaner.text(noteWith(Buffer.concat([jpeg, Buffer.alloc(12e6)])))).toBe(noteWith(withoutMetadata(jpeg)));
});

describe('a published photo', () => {
  test('is upright at its old address, and has smaller copies that are never enlarged', async () => {
    const files = {
      'content/a.md': '![Bed](bed.jpg)',
      'content/b.md': '![[small.jpg|200]]',
      'content/bed.jpg': await photo(2400, 1800, 6).jpeg().toBuffer(),
      'content/small.jpg': await photo(700, 300).jpeg().toBuffer(),
    };
    const [site, plain] = [
      await buildSite(files),
      await buildSite({ ...files, 'site.config.ts': 'export default { images: false }' }),
    ];
    const src = attribute(site.body('a'), 'src');
    expect(src).toBe(attribute(plain.body('a'), 'src'));
    expect(bytesIn(plain, src).equals(files['content/bed.jpg'])).toBe(true);
    expect(plain.body('a')).not.toContain('srcset');

    expect(site.body('a')).toContain('width="1800" height="2400"');
    expect(sizesIn(site.body('a')).map(([, width]) => width)).toEqual(['480w', '960w', '1600w']);
    for (const [url, width] of [[src, '1800w'], ...sizesIn(site.body('a'))]) {
      const about = await sharp(bytesIn(site, url)).metadata();
      expect([about.format, `${about.width}w`, about.exif, about.xmp]).toEqual([
        url === src ? 'jpeg' : 'webp',
        width,
        undefined,
        undefined,
      ]);
      // The stored left half is now the top.
      const [red] = await sharp(bytesIn(site, url))
        .extract({ left: about.width - 1, top: 0, width: 1, height: 1 })
        .raw()
        .toBuffer();
      expect(red).toBeGreaterThan(200);
    }
    expect(sizesIn(site.body('b')).map(([, width]) => width)).toEqual(['480w', '700w']);
    expect(attribute(site.body('b'), 'sizes')).toBe('(max-width: 200px) 100vw, 200px');
  });

  test('has no metadata in any copy', async () => {
    const widths = [20, 22, 24, 26, 28, 30];
    const next = () => photo(widths.pop(), 10).jpeg().toBuffer();
    const data = async () => `data:image/jpeg;base64,${(await next()).toString('base64')}`;
    const tw5 = 'type: text/vnd.tiddlywiki\n\n';
    const files = {
      'content/file.jpg': await next(),
      'content/linked.jpg': await next(),
      'content/saved.jfif': await photo(118, 10).jpeg().toBuffer(),
      'content/held.tid': `type: image/jpeg\n\n${(await next()).toString('base64')}`,
      'content/drawing.svg': `<svg xmlns="http://www.w3.org/2000/svg"><image href="${(await data()).replace(/.{76}/g, '$&&#10;')}"/></svg>`,
      'content/a.md': `![](file.jpg) ![](saved.jfif) [x](linked.jpg) ![](drawing.svg) ![](${await data()})`,
      'content/b.tid': `${tw5}[img[held]] <img src="${await data()}">`,
    };
    const leaksIn = async (images: boolean) => {
      const config = `export default { api: true, download: true, images: ${images} }`;
      const site = await buildSite({ ...files, 'site.config.ts': config });
      return Object.keys(site.files).filter((name) => {
        const text = bytesIn(site, name)
          .toString('latin1')
          .replace(/&#10;|\\n/g, '');
        const inside = (text.match(/\/9j\/[\w+/]+/g) ?? []).map((base64) => Buffer.from(base64, 'base64'));
        return [text, ...inside].some((content) => content.includes(SECRET));
      });
    };
    expect(await leaksIn(false)).toEqual(expect.arrayContaining(['a/index.html', 'feed.atom', 'api/wiki.html']));
    expect(await leaksIn(true)).toEqual([]);
  });

  test('is kept as it is if it is a drawing or an animation, and with a warning if it is damaged', async () => {
    const frames = await Promise.all(
      ['red', 'blue'].map((background) =>
        sharp({ create: { width: 900, height: 20, channels: 3, background } })
          .png()
          .toBuffer(),
      ),
    );
    const whole = withoutMetadata(await photo(1200, 800).jpeg().toBuffer());
    const pictures = {
      'a.svg': Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="900" height="9"/>'),
      'b.gif': await sharp(frames, { join: { animated: true } })
        .gif()
        .toBuffer(),
      'c.webp': await sharp(frames, { join: { animated: true } })
        .webp()
        .toBuffer(),
      'cut.jpg': Buffer.from(whole.subarray(0, whole.length / 2)),
      'text.png': Buffer.from('no picture'),
    };
    const site = await buildSite({
      ...Object.fromEntries(Object.entries(pictures).map(([name, bytes]) => [`content/${name}`, bytes])),
      'content/note.md': Object.keys(pictures)
        .map((name) => `![](${name})`)
        .join(' '),
    });
    expect(site.body('note')).not.toContain('srcset');
    const published = Array.from(site.body('note').matchAll(/ src="([^"]*)"/g), ([, url]) => bytesIn(site, url));
    expect(published).toEqual(Object.values(pictures));
    const warnings = site.report.diagnostics.filter(({ code }) => code === 'picture-not-converted');
    expect(warnings.map(({ file }) => file)).toEqual(['content/cut.jpg', 'content/text.png']);
  });

  test('is converted once, whatever happens to its name or the output', async () => {
    const counted = vi.fn(convert);
    const plugins = [definePlugin({ name: 'counted', pictures: { key: '1', convert: counted } })];
    const files = { 'content/a.md': '![](a.jpg)', 'content/a.jpg': await photo(700, 600, 8).jpeg().toBuffer() };
    const first = await buildSite(files, { plugins });
    const inSite = (path: string) => join(first.cwd, path);
    rmSync(inSite('dist'), { recursive: true });
    expect((await buildFolder(first.cwd, { plugins })).files).toEqual(first.files);

    renameSync(inSite('content/a.jpg'), inSite('content/b.jpg'));
    writeFileSync(inSite('content/a.md'), '![](b.jpg)');
    const renamed = await buildFolder(first.cwd, { plugins });
    expect(counted).toHaveBeenCalledTimes(1);
    expect(codesOf(renamed)).toEqual([]);
    expect(Object.keys(renamed.files).filter((name) => /^assets\/[ab]\./.test(name))).toHaveLength(3);
    expect((await buildFolder(first.cwd, { plugins, cache: false, out: 'clean' })).files).toEqual(renamed.files);
  });

  test('is rebuilt as in a clean build when notes start or stop showing it, and when `images` changes', async () => {
    const { cwd } = await buildSite({
      'content/a.jpg': await photo(700, 600, 6).jpeg().toBuffer(),
      'content/a.md': '[x](a.jpg)',
    });
    const edits = [
      ['content/a.md', '![](a.jpg)'],
      ['site.config.ts', 'export default { images: false }'],
      ['site.config.ts', 'export default {}'],
      ['content/a.md', '<video poster="a.jpg"></video>'],
    ];
    for (const [file, text] of edits) {
      writeFileSync(join(cwd, file), text);
      const { files } = await buildFolder(cwd);
      const clean = await buildFolder(cwd, { cache: false, out: 'clean' });
      rmSync(join(cwd, 'clean'), { recursive: true });
      expect(files, text).toEqual(clean.files);
    }
  });
});
