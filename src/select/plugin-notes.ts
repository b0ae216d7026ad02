import { attempt } from '../model/attempt.ts';
import type { Bag } from '../model/bag.ts';
import { cached } from '../model/cached.ts';
import { WIKITEXT_TYPES, wikitextOf } from '../model/content-types.ts';
import { compareText } from '../model/order.ts';
import { rememberedFilter } from '../model/remembered.ts';
import { hasPage, type Tiddler, type WikiTiddler } from '../model/tiddler.ts';
import { fromJson, isJsonObject, type JsonObject } from '../sources/formats/json.ts';
import { makeTiddler } from '../sources/raw-tiddler.ts';
import { isPluginOrModule, isSystemTag } from './roles.ts';

// The ordinary tiddlers inside a TW5 plugin are selected as any other is. The engine still finds them in the plugin.

const DISABLED = '$:/config/Plugins/Disabled/';
const CHAPTER = /^\/(?:(?:docs?|documentation|help)\/|changelog$)/i;

const notesByPlugin = new WeakMap<Tiddler, readonly Tiddler[]>();
const widenedBags = new WeakMap<Bag, Bag>();
const cutPlugins = new WeakMap<WikiTiddler, { readonly key: string; readonly plugin: WikiTiddler }>();
const optionalNotes = new WeakMap<WikiTiddler, WikiTiddler>();

function isPlugin(tiddler: Tiddler): boolean {
  return tiddler.fields['plugin-type'] === 'plugin' && isPluginOrModule(tiddler) && tiddler.title !== '$:/core';
}

const pluginsAmong = rememberedFilter(isPlugin);
const pluginNotesAmong = rememberedFilter(({ origin }: Tiddler) => origin?.plugin);

/** Whether a `$:/` title is part of a plugin's documentation, which an author's own pages may link to. */
function isChapter(title: string, plugin: Tiddler): boolean {
  const isOfficial = title.startsWith('$:/plugins/tiddlywiki/');
  return !isOfficial && title.startsWith(`${plugin.title}/`) && CHAPTER.test(title.slice(plugin.title.length));
}

function contentOf({ text }: Tiddler): JsonObject {
  const data: unknown = attempt(() => JSON.parse(text));
  return isJsonObject(data) && isJsonObject(data.tiddlers) ? data.tiddlers : {};
}

function notesOf(plugin: Tiddler): readonly Tiddler[] {
  return cached(notesByPlugin, plugin, () => {
    const origin = { file: plugin.origin?.file ?? '', line: plugin.origin?.line, plugin: plugin.title };
    return Object.entries(contentOf(plugin)).flatMap(([title, fields]) => {
      if (!title || (title.startsWith('$:/') && !isChapter(title, plugin)) || !isJsonObject(fields)) return [];
      const note = makeTiddler(fromJson(fields), title, origin, () => {});
      const isMachinery =
        title.startsWith('$:/') && (note.tags.some(isSystemTag) || !wikitextOf(note.type ?? WIKITEXT_TYPES.tw5));
      return isPluginOrModule(note) || isMachinery ? [] : { ...note, type: note.type ?? WIKITEXT_TYPES.tw5 };
    });
  });
}

/** A bag with the ordinary tiddlers of its plugins. Of two with one title, it has the one that TW5 would show. */
export function withPluginNotes(bag: Bag): Bag {
  return cached(widenedBags, bag, () => {
    const priorityOf = ({ fields }: Tiddler): number => Number(fields['plugin-priority'] ?? 1);
    const plugins = pluginsAmong(bag.tiddlers).filter((plugin) => notesOf(plugin).length > 0);
    if (plugins.length === 0) return bag;
    const own = new Map(bag.tiddlers.map((tiddler) => [tiddler.title, tiddler]));
    const notes = plugins
      .filter(({ title }) => own.get(DISABLED + title)?.text.trim() !== 'yes')
      .sort((a, b) => priorityOf(a) - priorityOf(b) || compareText(a.title, b.title))
      .flatMap(notesOf)
      .filter(({ title }) => !own.has(title));
    return { ...bag, tiddlers: [...bag.tiddlers, ...new Map(notes.map((note) => [note.title, note])).values()] };
  });
}

/** A plugin without the notes that the site leaves out. */
function cut(plugin: WikiTiddler, titles: readonly string[]): WikiTiddler {
  if (titles.length === 0) return plugin;
  const key = titles.join('\n');
  if (cutPlugins.get(plugin)?.key !== key) cutPlugins.delete(plugin);
  return cached(cutPlugins, plugin, () => {
    const gone = new Set(titles);
    const tiddlers = Object.fromEntries(Object.entries(contentOf(plugin)).filter(([title]) => !gone.has(title)));
    return { key, plugin: { ...plugin, text: JSON.stringify({ tiddlers }) } };
  }).plugin;
}

/**
 * Settles the plugins' notes among a site's tiddlers. One that was left out is cut from its plugin too. One that passed
 * gets a page if the site leads to it, or if `pluginPages` names its plugin.
 */
export function settlePluginNotes(
  tiddlers: readonly WikiTiddler[],
  bags: readonly Bag[],
  pluginPages: readonly string[] | false,
): readonly WikiTiddler[] {
  const notes = bags.flatMap((bag) => pluginNotesAmong(bag.tiddlers));
  if (notes.length === 0) return tiddlers;
  const published = new Map(tiddlers.map((tiddler) => [tiddler.title, tiddler]));
  const leftOut = notes.filter(({ title }) => !published.has(title));
  return tiddlers.flatMap((tiddler) => {
    const { title, origin, role, bag } = tiddler;
    if (isPlugin(tiddler))
      return cut(
        tiddler,
        leftOut.flatMap((note) => (note.origin?.plugin === title ? note.title : [])),
      );
    if (!origin?.plugin) return tiddler;
    if (!pluginPages || !hasPage(tiddler) || published.get(origin.plugin)?.bag !== bag) return [];
    // The engine keeps an unlisted note out of its lists only while the site has it.
    if (role === 'unlisted' || (pluginPages.includes(origin.plugin) && !title.startsWith('$:/'))) return tiddler;
    return cached(optionalNotes, tiddler, () => ({ ...tiddler, onlyIfLinked: true }));
  });
}
