import { onTestFinished } from 'vitest';
import { renderWikitext } from '../../src/index.ts';
import { LIMITS } from '../../src/model/limits.ts';

export const plugin = (title, text, tags = []) => ({ title, text, tags: ['systemConfig', ...tags] });

/** The code of a Classic macro with this body. */
export const macro = (name, body) =>
  `config.macros.${name} = { handler: function (place, macroName, params, wikifier, paramString, tiddler) { ${body} } };`;

export function render(text, tiddlers = [], options = {}) {
  return renderWikitext(text, { title: 'Page', tiddlers, ...options });
}

/** What an expression gives among Classic's globals. */
export async function resultOf(code, tiddlers = []) {
  const body = `createTiddlyText(place, encodeURIComponent(JSON.stringify(${code})))`;
  const { html, diagnostics } = await render('<<probe>>', [
    ...tiddlers,
    plugin('Probe', macro('probe', body), ['excludeLists']),
  ]);
  if (diagnostics.length > 0) throw new Error(diagnostics[0].message);
  return JSON.parse(decodeURIComponent(html.replace(/<\/?p>/g, '')));
}

export function shortenTimeLimit(seconds = 1) {
  const { scriptMilliseconds } = LIMITS;
  Object.assign(LIMITS, { scriptMilliseconds: seconds * 1000 });
  onTestFinished(() => void Object.assign(LIMITS, { scriptMilliseconds }));
}
