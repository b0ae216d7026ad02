// What is left of a TW5 plugin when it is sent.
import { attempt } from '../../model/attempt.ts';
import { cached } from '../../model/cached.ts';
import { WIKITEXT_TYPES, wikitextOf } from '../../model/content-types.ts';
import type { Filter, WikiTiddler } from '../../model/tiddler.ts';
import type { Registry } from '../../plugin-api/registry.ts';
import type { SentFields } from '../../plugin-api/sent.ts';
import { applyFilter } from '../../select/filter.ts';
import { Hider } from '../../select/hiding.ts';
import { hasMark, isYes } from '../../select/marks.ts';
import { isSessionState } from '../../select/roles.ts';
import { withoutOwnTagsAndFields } from '../../select/support.ts';
import { tiddlerOf } from '../../syntaxes/tw5/adapter/loader.ts';
import { textOf } from '../../syntaxes/tw5/adapter/store.ts';
import { shadowOf, tagsOf, withoutCredentials } from './fields.ts';
import { holdsCredential, isData, isSaverSetting, namesCredential } from './secrets.ts';

export interface Unpacked {
  /** By title, those that any reader may have. */
  readonly shadows: ReadonlyMap<string, SentFields>;
  /** Whether it is there to save or sync the wiki, and shows nothing on pages. */
  readonly onlySaves: boolean;
}

const SETTING = /\/(?:config|settings?|options?)\//i;
const unpacked = new WeakMap<WikiTiddler, Unpacked>();

export const saves = (fields: SentFields): boolean => /^(?:saver|syncadaptor)$/.test(fields['module-type'] ?? '');

/** Whether it is a default that the plugin's code looks up. */
export const isDefault = (shadow: SentFields): boolean => SETTING.test(shadow.title) || isData(shadow);

/** Whether it is one of the plugin's notes or pictures, rather than a part of its works. */
export function isNote(shadow: SentFields): boolean {
  if (shadow.title.startsWith('$:/') || 'module-type' in shadow) return false;
  return !tagsOf(shadow).some((tag) => /^\$:\/tags\/(?:Macro|Global|Stylesheet|ViewTemplate)/.test(tag));
}

export function isTemplate({ type, text = '' }: SentFields): boolean {
  return (
    wikitextOf(type || WIKITEXT_TYPES.tw5) === 'tw5' && /<\$[a-z]|^\\(?:define|procedure|function|widget)/m.test(text)
  );
}

function isPrivate(shadow: SentFields): boolean {
  const { title, text = '' } = shadow;
  const tiddler = tiddlerOf(shadow, '');
  // At the start of time every date is still to come, so what is sent does not depend on the clock.
  const isHidden = Hider.of([], '', new Date(0)).hidingOf(tiddler) !== undefined;
  if (isHidden || isSessionState(tiddler, 'tw5') || saves(shadow)) return true;
  if ('module-type' in shadow || title.startsWith('$:/language/')) return false;
  const looksPrivate = hasMark(tiddler, 'private', isYes) || tiddler.tags.some((tag) => /^private$/i.test(tag));
  if (looksPrivate || isSaverSetting(title) || (SETTING.test(title) && holdsCredential(shadow))) return true;
  return !isNote(shadow) && namesCredential(title) && /^\s*\S+\s*$/.test(text) && !isTemplate(shadow);
}

export function shadowsIn(pluginText: string): SentFields[] {
  const { tiddlers } = attempt(() => JSON.parse(pluginText) as { tiddlers?: object } | null) ?? {};
  return Object.entries(tiddlers ?? {}).map(([title, fields]) => shadowOf(title, Object(fields)));
}

export function unpack(plugin: WikiTiddler): Unpacked {
  return cached(unpacked, plugin, () => {
    const all = shadowsIn(textOf(plugin));
    const open = all.filter((shadow) => !isPrivate(shadow)).map(withoutCredentials);
    return {
      shadows: new Map(open.map((shadow) => [shadow.title, shadow])),
      onlySaves: all.some(saves) && !all.some((shadow) => shadow['module-type'] === 'widget'),
    };
  });
}

/**
 * The titles in a plugin that a filter rejects for a tag or a field, as `[!tag[Team]]` does. Each is tried as an
 * ordinary note, since filters often leave out all system tiddlers, which stay for the pages that need them.
 */
export function turnedAwayIn(plugin: WikiTiddler, filters: readonly Filter[], registry: Registry): Set<string> {
  const shadows = filters.length > 0 ? [...unpack(plugin).shadows.values()] : [];
  const notes = shadows.map((shadow, index): WikiTiddler => {
    const { tags, fields, type = WIKITEXT_TYPES.tw5 } = tiddlerOf(shadow, '');
    return { ...plugin, title: `Note ${index}`, text: '', tags, fields, type, role: 'page' };
  });
  const bare = notes.map(withoutOwnTagsAndFields);
  const titles = filters.flatMap((filter) => {
    const passed = new Set([notes, bare].flatMap((trial) => applyFilter(filter, trial, registry)));
    const passes = (note: WikiTiddler | undefined): boolean => note !== undefined && passed.has(note);
    return shadows.filter((_shadow, index) => passes(bare[index]) && !passes(notes[index]));
  });
  return new Set(titles.map(({ title }) => title));
}
