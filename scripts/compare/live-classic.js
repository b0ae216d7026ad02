import { copyFileSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** Runs in the wiki. Has its own `wikify` render one tiddler, in the elements that a story puts around a text. */
function openTiddler(title) {
  const fetchTiddler = (name) => (store.fetchTiddler ? store.fetchTiddler(name) : store.tiddlers[name]);
  const tiddler = fetchTiddler(title);
  if (!tiddler) return undefined;
  // Sliders and tabs remember their state, and a site's reader finds each page as on a first visit.
  window.firstOptions ??= { ...config.options };
  for (const name of Object.keys(config.options)) delete config.options[name];
  Object.assign(config.options, firstOptions);

  // No site has this log of uploads, so no list should name it.
  store.deleteTiddler?.('UploadLog');

  const display = document.getElementById('tiddlerDisplay') ?? document.body;
  for (const open of display.querySelectorAll('.tiddler')) open.remove();
  for (let at = display; at; at = at.parentElement) if (!at.checkVisibility()) at.style.display = 'block';
  const frame = createTiddlyElement(display, 'div', `tiddler${title}`, 'tiddler');
  frame.setAttribute('tiddler', title);
  const viewer = createTiddlyElement(frame, 'div', null, 'viewer');
  try {
    wikify(tiddler.text, viewer, null, version.major > 1 ? tiddler : undefined);
  } catch {
    // A reader sees as much as was drawn.
  }
  // Only their padding parts the labels of tabs.
  for (const tab of viewer.querySelectorAll('.tabset > .tab')) tab.after(' ');
  const optional =
    ':is(.button, [href^="javascript:"]):not([tiddlylink], [tag], .tab), .errorButton, .errorNoSuchMacro, [href^="data:"], button, input, select, textarea, svg';
  const links = [...viewer.querySelectorAll('a[tiddlylink]')].filter((link) => link.checkVisibility());
  const isNote = (target) => target && !target.tags.some((tag) => /^system(?:Config|Theme|Palette)$/.test(tag));
  return {
    heading: title,
    errorCount: [...viewer.querySelectorAll('.errorButton, .errorNoSuchMacro')].filter((one) => one.checkVisibility())
      .length,
    words: viewer.isConnected ? visibleWords(viewer, { optional }) : [],
    links: links
      .map((link) => link.getAttribute('tiddlylink'))
      .filter((target) => isNote(fetchTiddler(target)) && !(target in config.shadowTiddlers)),
  };
}

export function isClassicFile(source) {
  return statSync(source).isFile() && /\bfunction Wikifier\b/.test(readFileSync(source, 'latin1'));
}

/** A live single-file TiddlyWiki Classic, in the shape of `tw5`. */
export const classic = {
  write: (source, folder) => copyFileSync(source, join(folder, 'index.html')),
  isReady: () => document.readyState === 'complete' && Boolean(window.store),
  open: openTiddler,
};
