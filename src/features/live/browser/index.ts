import { showBodies } from './bodies.ts';
import { leadToPages } from './links.ts';
import { followScheme } from './palette.ts';
import type { LiveData, LivePage, StartupTask, Tw } from './tiddlywiki.ts';

const TASKS = '$:/core/modules/startup';
const SERVER_GLOBALS = ['process', 'exports', 'module', 'require', 'define', 'global'];

function loadEngine(src: string): Promise<Tw> {
  const $tw = { boot: { suppressBoot: true }, preloadTiddlers: [] };
  Object.assign(window, { $tw });
  // An element's id is a global too, so a heading called "Process" would make the browser look like a server.
  for (const name of SERVER_GLOBALS) if (!Object.hasOwn(window, name)) Object.assign(window, { [name]: undefined });
  const { onerror } = window;
  return new Promise((resolve, reject) => {
    const onload = (): void => {
      // TiddlyWiki would answer any error on the page with a red box.
      window.onerror = onerror;
      resolve($tw as unknown as Tw);
    };
    document.head.append(Object.assign(document.createElement('script'), { src, onload, onerror: reject }));
  });
}

async function loadData(url: string): Promise<LiveData> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} gave the status ${response.status}.`);
  return response.json();
}

/** Leaves only the saver that hands the reader a file, as an export button does. The others would ask the host. */
function dropSavers({ modules }: Tw): void {
  const title = '$:/core/modules/savers/download.js';
  modules.types.saver = { [title]: modules.types.saver?.[title] };
}

/** Takes back what TiddlyWiki assumes of a page that is all its own. */
function shareThePage({ saverHandler, keyboardManager, rootWidget }: Tw): void {
  const { saveWiki } = saverHandler;
  saverHandler.saveWiki = (options) => options?.method === 'download' && saveWiki.call(saverHandler, options);
  saverHandler.isDirty = () => false;
  keyboardManager.handleKeydownEvent = () => false;
  rootWidget.addEventListener('tm-print', () => print());
  rootWidget.addEventListener('tm-browser-refresh', () => location.reload());
  rootWidget.addEventListener('tm-open-external-window', ({ param, paramObject }) => {
    if (param) open(param, paramObject?.windowName, paramObject?.windowFeatures);
  });
}

async function start(page: LivePage): Promise<void> {
  const [$tw, ...files] = await Promise.all([loadEngine(page.engine), ...page.data.map(loadData)]);
  const data = [...files, page];
  const { lang, dir } = document.documentElement;
  const task = (name: string, after: string, startup = () => {}): StartupTask => ({
    name,
    after: [after],
    synchronous: true,
    startup,
  });
  // They keep their names, since plugins' tasks wait for them.
  $tw.pageTasks = {
    [`${TASKS}/favicon.js`]: task('favicon', 'startup'),
    [`${TASKS}/story.js`]: task('story', 'startup', () => {
      Object.assign(document.documentElement, { lang, dir });
      shareThePage($tw);
      followScheme($tw);
      leadToPages($tw, new Map(data.flatMap(({ addresses }) => addresses)), page.bodies);
    }),
    [`${TASKS}/render.js`]: task('render', 'story', () => showBodies($tw, page)),
    '$:/tidpress/savers.js': { ...task('no-savers', 'load-modules', () => dropSavers($tw)), before: ['startup'] },
  };
  for (const { tiddlers } of data) for (const fields of tiddlers) $tw.preloadTiddlers.push(fields);
  for (const title of Object.keys($tw.pageTasks)) {
    const text = `Object.assign(exports, $tw.pageTasks["${title}"]);`;
    $tw.preloadTiddlers.push({ title, type: 'application/javascript', 'module-type': 'startup', text });
  }
  // It would look for tiddlers in the page, whose markup may be an untrusted author's.
  $tw.loadTiddlersBrowser = () => {};
  $tw.boot.decryptEncryptedTiddlers = (done) => done();
  $tw.utils.error = reportError;
  $tw.boot.boot(() => {});
}

// If anything fails, the page stays as it was served.
start(JSON.parse(document.querySelector('head > script[data-live]')?.textContent ?? '')).catch(reportError);
