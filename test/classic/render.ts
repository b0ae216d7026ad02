import { GUEST } from '../../src/model/policy.ts';
import { toTiddler } from '../../src/model/tiddler.ts';
import type { Plugin } from '../../src/plugin-api/plugin.ts';
import { Registry } from '../../src/plugin-api/registry.ts';
import { renderWikitext } from '../../src/site/render-wikitext.ts';
import { createRenderer } from '../../src/syntaxes/index.ts';
import { Collection } from '../../src/wiki/collection.ts';
import { RecordedWiki } from '../../src/wiki/recorded-wiki.ts';

export const WIKKLY = 'text/x-wikklytext';

export async function htmlOf(text, options = {}) {
  return (await renderWikitext(text, options)).html;
}

/** A renderer over tiddlers that may set their own `role`, `trusted` and `origin`. */
export function rendererOf(tiddlers, { root = undefined, plugins = [] as Plugin[], settings = {} } = {}) {
  const defaults = { type: 'text/x-tiddlywiki', bag: 'notes', wikitext: 'classic', role: 'page', trusted: true };
  const wiki = new RecordedWiki({ root, applyFilter: (_filter, all) => all });
  wiki.update(new Collection(tiddlers.map((tiddler) => ({ ...defaults, ...toTiddler(tiddler), ...tiddler }))));
  return createRenderer({ wiki, registry: new Registry(plugins), settings }, { recipe: '', audience: GUEST });
}

export function linkedTitles(html) {
  return Array.from(html.matchAll(/data-tiddler="([^"]*)"/g), ([, title]) => title);
}
