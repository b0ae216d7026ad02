import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { loadProject } from '../../src/config/load-project.ts';
import { ContentLoader } from '../../src/engine/content.ts';
import { GUEST } from '../../src/model/policy.ts';
import { Registry } from '../../src/plugin-api/registry.ts';
import { createRenderer } from '../../src/syntaxes/index.ts';
import { Collection } from '../../src/wiki/collection.ts';
import { RecordedWiki } from '../../src/wiki/recorded-wiki.ts';

export const PACKAGE = dirname(createRequire(import.meta.url).resolve('tiddlywiki/package.json'));
export const editionFolder = (name: string) => join(PACKAGE, 'editions', name);

export async function editionTiddlers(name: string) {
  const project = await loadProject({ source: editionFolder(name), cache: false });
  const { selections } = await new ContentLoader(project).load();
  return selections[0].tiddlers;
}

/** A tiddler of a TW5 bag, from its text or its properties. */
export function note(title: string, given) {
  const own = typeof given === 'string' ? { text: given } : given;
  const role = title.startsWith('$:/') ? 'system' : 'page';
  const usual = { text: '', tags: [], fields: {}, type: 'text/vnd.tiddlywiki', bag: 'notes', wikitext: 'tw5' };
  return { title, ...usual, role, trusted: true, ...own };
}

export const jsModule = (type: string, text: string) => ({
  type: 'application/javascript',
  fields: { 'module-type': type },
  text,
});

export const jsMacro = (name: string, body: string) =>
  jsModule('macro', `exports.name = "${name}"; exports.params = []; exports.run = function() { ${body} };`);

/** A renderer over tiddlers, given as a list or by title, which can be edited. */
export function wikiOf(given, plugins = []) {
  const list = Array.isArray(given) ? given : Object.entries(given).map(([title, own]) => note(title, own));
  const tiddlers = new Map(list.map((tiddler) => [tiddler.title, tiddler]));
  const wiki = new RecordedWiki({ applyFilter: (_filter, all) => all });
  const host = { wiki, registry: new Registry(plugins), settings: {} };
  const renderer = createRenderer(host, { recipe: 'site', audience: GUEST });
  const results = new Map();

  function update() {
    const collection = new Collection([...tiddlers.values()], wiki.collection);
    const urlOf = (title) =>
      /^(system|undefined)$/.test(collection.get(title)?.role) ? undefined : `/${encodeURIComponent(title)}/`;
    const addresses = {
      urlOf,
      tagUrl: (tag) => `/tags/${tag}/`,
      attachmentAt: () => undefined,
      assetUrl: (name) => `/assets/${name}`,
    };
    wiki.update(collection, addresses, new Date('2024-03-04T23:30:00Z'));
  }
  update();

  return {
    wiki,
    renderer,
    tiddlers,
    results,
    body: (title: string) => renderer.render(title),
    html: (title: string) => renderer.render(title).html,
    put(title: string, own) {
      if (own === undefined) tiddlers.delete(title);
      else tiddlers.set(title, note(title, own));
      update();
    },
    /** Renders the pages of which a read has another answer, as a build does, and returns their titles. */
    refresh(titles = wiki.collection.pages().map(({ title }) => title)) {
      const { reads } = wiki;
      const stale = titles.filter((title) => !results.has(title) || reads.staleRead(results.get(title)));
      for (const title of stale) results.set(title, reads.record(reads.track(() => renderer.render(title))));
      return stale;
    },
  };
}
