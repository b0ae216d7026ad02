import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { openClosedBrowser } from './browser.js';
import { causesOf, differencesOf } from './differences.js';
import { classic, isClassicFile } from './live-classic.js';
import { tw5 } from './live-tw5.js';
import { readSitePage } from './site.js';
import { visibleWords } from './visible.js';

const [LIVE, SITE] = ['http://live.test', 'http://site.test'];
const PAGE_MILLISECONDS = 60_000;

const hashOf = (text) => createHash('sha1').update(text).digest('hex');

/** Some of the pages, chosen by their titles alone so that every run takes the same. */
function sampleOf(pages, size) {
  const hashed = pages.map((page) => [hashOf(page.title), page]).sort(([a], [b]) => a.localeCompare(b));
  return hashed.slice(0, size).map(([, page]) => page);
}

/** The live wiki in a tab, which starts when first needed and again after a tiddler has hung it. */
function liveTab(browser, engine) {
  let page;
  async function start() {
    page = await browser.newPage();
    await page.addInitScript(`window.visibleWords = ${visibleWords}`);
    if (process.env.SOURCE_DATE_EPOCH) await page.clock.setFixedTime(1000 * process.env.SOURCE_DATE_EPOCH);
    await page.goto(LIVE, { timeout: 3 * PAGE_MILLISECONDS });
    await page.waitForFunction(engine.isReady, undefined, { timeout: PAGE_MILLISECONDS });
  }
  return {
    async open(title) {
      if (!page) await start();
      const timer = setTimeout(() => page.close(), PAGE_MILLISECONDS);
      try {
        return await page.evaluate(engine.open, title);
      } catch {
        await page.close();
        page = undefined;
      } finally {
        clearTimeout(timer);
      }
    },
    screenshot: () => page.screenshot(),
  };
}

async function saveSideBySide(browser, pictures, path) {
  const page = await browser.newPage();
  await page.setViewportSize({ width: 1800, height: 633 });
  const images = pictures.map((bytes) => `<img width=900 src="data:image/png;base64,${bytes.toString('base64')}">`);
  await page.setContent(`<body style="margin:0;display:flex">${images.join('')}`);
  await page.screenshot({ path });
  await page.close();
}

/**
 * Compares a built site with its wiki. `pages` are the build's records, and the site lies in `folder/site`. What the live
 * wiki showed is kept in `folder`, and with `reuse` is not asked for again. `shots` is a number of causes to picture, or titles.
 */
export async function compareWithLive({ source, folder, pages, sample, reuse, shots = 0 }) {
  const [liveFolder, siteFolder, kept] = ['live', 'site', 'live.json'].map((name) => join(folder, name));
  const engine = isClassicFile(source) ? classic : tw5;
  mkdirSync(liveFolder, { recursive: true });
  const known = new Map(reuse && existsSync(kept) ? JSON.parse(readFileSync(kept, 'utf8')) : []);
  if (known.size === 0) await engine.write(source, liveFolder);

  const beside = statSync(source).isDirectory() ? source : dirname(source);
  const browser = await openClosedBrowser({ 'live.test': [liveFolder, beside], 'site.test': [siteFolder] });
  try {
    const live = liveTab(browser, engine);
    const [quick, real] = [await browser.newPage(), await browser.newPage()];
    await quick.addInitScript(`window.visibleWords = ${visibleWords}`);
    await quick.goto(`${SITE}/404.html`);

    const results = [];
    for (const { title, url, file } of sampleOf(pages, sample)) {
      if (!known.has(title)) known.set(title, await live.open(title));
      const expected = known.get(title);
      if (!expected) {
        results.push({ title, url, differences: [{ kind: 'unopened', cause: 'not opened live', detail: '' }] });
        continue;
      }
      const page = await quick.evaluate(readSitePage, { url, html: readFileSync(join(siteFolder, file), 'utf8') });
      results.push({ title, url, isDrawn: page.isDrawn, differences: differencesOf(expected, page) });
    }
    writeFileSync(kept, JSON.stringify([...known]));

    const causes = causesOf(results.filter(({ isDrawn }) => !isDrawn));
    const pictured = Array.isArray(shots) ? shots : causes.slice(0, shots).map(([, [first]]) => first.title);
    const screenshots = [];
    for (const title of new Set(pictured)) {
      if (!(await live.open(title))) continue;
      await real.goto(SITE + pages.find((page) => page.title === title).url);
      screenshots.push({ title, path: join(folder, `${screenshots.length + 1}.png`) });
      await saveSideBySide(browser, [await live.screenshot(), await real.screenshot()], screenshots.at(-1).path);
    }
    return { results, causes, screenshots };
  } finally {
    await browser.close();
  }
}
