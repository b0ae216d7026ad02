import { attempt } from '../model/attempt.ts';
import type { Bag } from '../model/bag.ts';
import { cached } from '../model/cached.ts';
import { isBinaryType, WIKITEXT_TYPES, wikitextOf } from '../model/content-types.ts';
import { compareText } from '../model/order.ts';
import { rememberedFilter } from '../model/remembered.ts';
import { hasPage, type Tiddler, type WikiTiddler } from '../model/tiddler.ts';
import { fromJson, isJsonObject, type JsonObject } from '../sources/formats/json.ts';
import { makeTiddler } from '../sources/raw-tiddler.ts';
import { publicTextOf } from '../wiki/comments/public-text.ts';
import { isPluginOrModule, isSystemTag } from './roles.ts';

// A TW5 plugin's notes, which are its ordinary tiddlers, documentation and photos, are selected as any tiddler is.
// The engine still finds them in the plugin.

const DISABLED = '$:/config/Plugins/Disabled/';
const CHAPTER = /^\/(?:(?:docs?|documentation|help)\/|changelog$)/i;

const notesByPlugin = new WeakMap<Tiddler, readonly Tiddler[]>();
const corrections = new WeakMap<WikiTiddler, Change[]>();
const barePlugins = new WeakMap<WikiTiddler, WikiTiddler>();
const settledPlugins = new WeakMap<WikiTiddler, { readonly key: string; readonly plugin: WikiTiddler }>();
const optionalNotes = new WeakMap<WikiTiddler, WikiTiddler>();

function isPlugin(tiddler: Tiddler): boolean {
  return tiddler.fields['plugin-type'] === 'plugin' && isPluginOrModule(tiddler) && tiddler.title !== '$:/core';
}

const pluginsAmong = rememberedFilter(isPlugin);

/** Whether a `$:/` title is part of a plugin's documentation, which an author's own pages may link to. */
function isChapter(title: string, plugin: Tiddler): boolean {
  const isOfficial = title.startsWith('$:/plugins/tiddlywiki/');
  return !isOfficial && title.startsWith(`${plugin.title}/`) && CHAPTER.test(title.slice(plugin.title.length));
}

const isPhoto = (type: string): boolean => type.startsWith('image/') && isBinaryType(type);

function contentOf({ text }: Tiddler): JsonObject {
  const data: unknown = attempt(() => JSON.parse(text));
  return isJsonObject(data) && isJsonObject(data.tiddlers) ? data.tiddlers : {};
}

function notesOf(plugin: Tiddler): readonly Tiddler[] {
  return cached(notesByPlugin, plugin, () => {
    const origin = { file: plugin.origin?.file ?? '', line: plugin.origin?.line, plugin: plugin.title };
    return Object.entries(contentOf(plugin)).flatMap(([title, fields]) => {
      if (!title || !isJsonObject(fields)) return [];
      const isSystem = title.startsWith('$:/') && !isPhoto(String(fields.type));
      if (isSystem && !isChapter(title, plugin)) return [];
      const note = makeTiddler(fromJson(fields), title, origin, () => {});
      const isMachinery = isSystem && (note.tags.some(isSystemTag) || !wikitextOf(note.type ?? WIKITEXT_TYPES.tw5));
      return isPluginOrModule(note) || isMachinery ? [] : { ...note, type: note.type ?? WIKITEXT_TYPES.tw5 };
    });
  });
}

const saysYes = (tiddler: Tiddler | undefined): boolean => tiddler?.text.trim() === 'yes';

/** A bag with the notes of its trusted plugins. Of two with one title, it has the one that TW5 would show. */
export function withPluginNotes(bag: Bag, isTrusted: (plugin: Tiddler) => boolean): Bag {
  const priorityOf = ({ fields }: Tiddler): number => Number(fields['plugin-priority'] ?? 1);
  const plugins = pluginsAmong(bag.tiddlers).filter((plugin) => isTrusted(plugin) && notesOf(plugin).length > 0);
  if (plugins.length === 0) return bag;
  const own = new Map(bag.tiddlers.map((tiddler) => [tiddler.title, tiddler]));
  const notes = plugins
    .filter(({ title }) => !saysYes(own.get(DISABLED + title)))
    .sort((a, b) => priorityOf(a) - priorityOf(b) || compareText(a.title, b.title))
    .flatMap(notesOf)
    .filter(({ title }) => !own.has(title));
  return { ...bag, tiddlers: [...bag.tiddlers, ...new Map(notes.map((note) => [note.title, note])).values()] };
}

/** A note's title, with the fields that get new values, or with nothing if the note goes. */
type Change = readonly [title: string, fields?: Readonly<Record<string, string>>];

/** What the site has taken out of a note that passed: its comments, and what its `list` names of hidden tiddlers. */
function correctionsOf(note: Tiddler, passed: WikiTiddler): Change[] {
  return cached(corrections, passed, () => {
    const given: Record<string, string> = { ...note.fields, text: note.text };
    const shown = Object.entries({ ...passed.fields, text: publicTextOf(passed) });
    const differing = shown.filter(([name, value]) => value !== given[name]);
    return differing.length > 0 ? [[note.title, Object.fromEntries(differing)]] : [];
  });
}

function changed(plugin: WikiTiddler, changes: readonly Change[]): WikiTiddler {
  if (changes.length === 0) return plugin;
  const tiddlers = new Map(Object.entries(contentOf(plugin)));
  for (const [title, fields] of changes) {
    if (fields) tiddlers.set(title, { ...Object(tiddlers.get(title)), ...fields });
    else tiddlers.delete(title);
  }
  return { ...plugin, text: JSON.stringify({ tiddlers: Object.fromEntries(tiddlers) }) };
}

/** A plugin without any of its notes, since each of those is judged by itself. Any other tiddler stays as it is. */
export function withoutNotes(tiddler: WikiTiddler): WikiTiddler {
  if (!isPlugin(tiddler)) return tiddler;
  const everyNote = () => notesOf(tiddler).map(({ title }): Change => [title]);
  return cached(barePlugins, tiddler, () => changed(tiddler, everyNote()));
}

/** As `changed`, but the same object while the changes are the same, since TW5 starts again for another. */
function settled(plugin: WikiTiddler, changes: readonly Change[]): WikiTiddler {
  const key = JSON.stringify(changes);
  if (settledPlugins.get(plugin)?.key !== key) settledPlugins.delete(plugin);
  return cached(settledPlugins, plugin, () => ({ key, plugin: changed(plugin, changes) })).plugin;
}

const isFrom = (plugin: WikiTiddler, { origin, bag }: WikiTiddler): boolean =>
  origin?.plugin === plugin.title && bag === plugin.bag;

/**
 * Settles the plugins' notes among a site's tiddlers. The engine shows whatever a plugin holds, so a note stays in its
 * plugin only if it passed, or if a trusted tiddler of the wiki covers it. One that passed gets a page if the site
 * leads to it, or if `pluginPages` names its plugin. `unfiltered` are the tiddlers that no filter can have left out.
 */
export function settlePluginNotes(
  tiddlers: readonly WikiTiddler[],
  unfiltered: () => readonly WikiTiddler[],
  pluginPages: readonly string[] | false,
): readonly WikiTiddler[] {
  if (!tiddlers.some((tiddler) => tiddler.origin?.plugin || isPlugin(tiddler))) return tiddlers;
  const published = new Map(tiddlers.map((tiddler) => [tiddler.title, tiddler]));
  const changesTo = (plugin: WikiTiddler): Change[] =>
    notesOf(plugin).flatMap((note): Change[] => {
      const { title } = note;
      const winner = published.get(title);
      if (winner && isFrom(plugin, winner)) return correctionsOf(note, winner);
      if (!winner || winner.origin?.plugin) return [[title]];
      // An untrusted tiddler covers no shadow.
      return winner.trusted || unfiltered().some((copy) => copy.title === title && isFrom(plugin, copy))
        ? []
        : [[title]];
    });
  return tiddlers.flatMap((tiddler) => {
    const { title, origin, role } = tiddler;
    if (isPlugin(tiddler)) return settled(tiddler, changesTo(tiddler));
    if (!origin?.plugin) return tiddler;
    const plugin = published.get(origin.plugin);
    const isInUse = plugin && isFrom(plugin, tiddler) && !saysYes(published.get(DISABLED + plugin.title));
    if (!pluginPages || !hasPage(tiddler) || !isInUse) return [];
    // The engine keeps an unlisted note out of its lists only while the site has it.
    if (role === 'unlisted' || (pluginPages.includes(origin.plugin) && !title.startsWith('$:/'))) return tiddler;
    return cached(optionalNotes, tiddler, () => ({ ...tiddler, onlyIfLinked: true }));
  });
}
