// Macros, pictures and the like stay where a filter picks only pages, unless the filter can have singled them out.
import { hasPage, type WikiTiddler } from '../model/tiddler.ts';
import { actsOnEveryPage, isSystemTag } from './roles.ts';

const MECHANICAL_FIELDS = new Set(['plugin-type', 'module-type', '_canonical_uri']);

/** Whether pages may rely on it, although it is no content itself. */
export function isSupport(tiddler: WikiTiddler): boolean {
  return !hasPage(tiddler) || actsOnEveryPage(tiddler);
}

/** Whether it has a tag or field of its author's, by which a filter could single it out. */
export function hasOwnTagOrField({ tags, fields }: WikiTiddler): boolean {
  return !tags.every(isSystemTag) || Object.keys(fields).some((name) => !MECHANICAL_FIELDS.has(name));
}

export function withoutOwnTagsAndFields(tiddler: WikiTiddler): WikiTiddler {
  const fields = Object.entries(tiddler.fields).filter(([name]) => MECHANICAL_FIELDS.has(name));
  return { ...tiddler, tags: tiddler.tags.filter(isSystemTag), fields: Object.fromEntries(fields) };
}

/** Whether it is support that came in a plugin, and so goes wherever its plugin does. */
export function followsItsPlugin(tiddler: WikiTiddler): boolean {
  return tiddler.origin?.plugin !== undefined && isSupport(tiddler) && !hasOwnTagOrField(tiddler);
}
