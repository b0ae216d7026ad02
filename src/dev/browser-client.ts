/**
 * The module that the dev server adds to every page. After each build it fetches its own page again, and reloads
 * only if more than the stylesheets changed, in the page or among the files that it has loaded.
 */
export const BROWSER_CLIENT = `
import { ErrorOverlay } from '/@vite/client';

const versionOf = (page) => page.querySelector('script[data-version]')?.dataset.version;
const sheetsOf = (page) => [...page.head.querySelectorAll('link[rel=stylesheet]')];
const version = versionOf(document);
let latest = 0;
/** Files of public/ keep their addresses when they change, so the page's text does not show it. */
const rewritten = new Set();

function isRewritten(address) {
  const { origin, pathname } = new URL(address, location.href);
  return origin === location.origin && rewritten.has(pathOf(pathname));
}

function pathOf(pathname) {
  try {
    return decodeURIComponent(pathname);
  } catch {
    return pathname;
  }
}

const linked = new Set();
function hasStaleFiles() {
  for (const sheet of sheetsOf(document)) linked.add(sheet.href);
  return performance.getEntriesByType('resource').some(({ name }) => !linked.has(name) && isRewritten(name));
}

function showOverlay(message) {
  for (const overlay of document.querySelectorAll('vite-error-overlay')) overlay.close();
  if (message) document.body.append(new ErrorOverlay({ message, stack: '' }, false));
}

const opener = Object.assign(document.createElement('button'), { textContent: 'Build warnings' });
opener.style.cssText = 'position:fixed;inset:auto 8px 8px auto;z-index:99;padding:2px 8px;border:0;border-radius:4px;background:#fd6;color:#000;font:12px sans-serif;cursor:pointer';

function showProblems({ news, all }) {
  showOverlay(news);
  opener.onclick = () => showOverlay(all);
  if (all) document.body.append(opener);
  else opener.remove();
}

function swapSheets(page) {
  const old = sheetsOf(document);
  sheetsOf(page).forEach((sheet, index) => {
    if (old[index].getAttribute('href') === sheet.getAttribute('href') && !isRewritten(old[index].href)) return;
    // The old sheet stays until the new one is there, so the page never flashes.
    const fresh = document.importNode(sheet);
    fresh.onload = fresh.onerror = () => old[index].remove();
    old[index].rel = 'stylesheet stale';
    old[index].after(fresh);
  });
}

import.meta.hot.on('tidpress:built', async ({ problems, base, files = [] }) => {
  for (const file of files) rewritten.add(pathOf(base) + file);
  showProblems(problems);
  const turn = ++latest;
  const text = await (await fetch(location.href, { cache: 'no-store' })).text();
  if (turn !== latest) return;
  const page = new DOMParser().parseFromString(text, 'text/html');
  if (versionOf(page) === version && !hasStaleFiles()) swapSheets(page);
  else location.reload();
  rewritten.clear();
});
import.meta.hot.send('tidpress:hello');
`;
