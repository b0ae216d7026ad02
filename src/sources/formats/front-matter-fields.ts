import { LIMITS } from '../../model/limits.ts';
import { formatTitleList, parseTitleList } from '../../model/tiddler.ts';
import { foldFieldNames, type RawTiddler } from '../raw-tiddler.ts';
import { isJsonObject, type JsonObject } from './json.ts';

/** What other generators call the fields, in order of preference. */
const STAND_INS = {
  created: ['date', 'publishDate', 'pubDate', 'date created'],
  modified: ['updated', 'lastmod', 'last_modified_at', 'updatedDate', 'date modified'],
  modifier: ['author'],
} as const;

/** A field that cannot be read whole. */
export class FieldError extends Error {
  readonly field: string;

  constructor(field: string, message: string) {
    super(message);
    this.field = field;
  }
}

/** Counts what front matter expands to, since a few YAML aliases can stand for gigabytes. */
class Flattener {
  readonly fields = new Map<string, string>();
  #room: number = LIMITS.noteBytes;

  /** Lists of text become title lists, and what is nested gets a dotted name such as `cover.image`. */
  add(name: string, value: unknown, depth = 0): void {
    this.#spend(name.length + 100);
    if (depth > LIMITS.nesting) throw new Error(`it is nested more than ${LIMITS.nesting} levels deep`);
    if (typeof value !== 'object' || value === null) this.fields.set(name, this.#text(value));
    else if (Array.isArray(value) && value.every((item) => typeof item !== 'object' || item === null))
      this.fields.set(name, formatTitleList(this.list(value)));
    else for (const [key, inner] of Object.entries(value)) this.add(`${name}.${key}`, inner, depth + 1);
  }

  list(items: readonly unknown[]): string[] {
    const texts = items.map((item) => this.#text(typeof item === 'object' ? null : item).trim());
    return texts.map((text) => /^\[\[([^[\]]+)\]\]$/.exec(text)?.[1] ?? text).filter(Boolean);
  }

  #text(value: unknown): string {
    const text = String(value ?? '');
    this.#spend(text.length + 1);
    return text;
  }

  #spend(characters: number): void {
    this.#room -= characters;
    if (this.#room < 0) throw new Error(`it expands to more than ${LIMITS.noteBytes} characters`);
  }
}

/** `a, b c` is two tags, and so is `a [[b c]]`. */
function splitTags(text: string): string[] {
  if (!text.includes(',') || text.includes('[[')) return parseTitleList(text);
  return text.split(',').flatMap((tag) => tag.trim() || []);
}

/** The text of `[[a link]]`, which YAML takes for a list in a list. */
function unwrapLink(item: unknown): unknown {
  const inner: unknown = Array.isArray(item) && item.length === 1 ? item[0] : undefined;
  return Array.isArray(inner) && inner.length === 1 ? inner[0] : (inner ?? item);
}

/** A filter may hide the note by any of its tags, so none is passed over. */
function readTags(name: string, value: unknown, flattener: Flattener): string[] {
  if (typeof value !== 'object' || value === null) return splitTags(String(value ?? ''));
  const items = Array.isArray(value) ? value.map(unwrapLink) : [value];
  if (items.some((item) => typeof item === 'object' && item !== null))
    throw new FieldError(name, `has an item of "${name}" that is not text`);
  return flattener.list(items);
}

/** The fields of front matter, whether it was YAML, TOML or JSON. */
export function toRawTiddler(data: JsonObject): RawTiddler {
  const flattener = new Flattener();
  const { fields } = flattener;
  let tags: string[] | undefined;
  for (const name of Object.keys(data)) {
    const value = data[name];
    const known = name.toLowerCase();
    const words = Array.isArray(value) && /^(?:title|author)$/.test(known) && flattener.list(value);
    if (known === 'tags' || (known === 'tag' && !isJsonObject(value)))
      tags = [...(tags ?? []), ...readTags(name, value, flattener)];
    else if (known === 'aliases' && typeof value === 'string' && value.includes(','))
      fields.set(name, formatTitleList(splitTags(value)));
    else if (words && words.length > 0) fields.set(name, words.join(', '));
    else flattener.add(name === 'text' || name === 'bag' ? `note.${name}` : name, value);
  }
  foldFieldNames(fields);
  // Zola's place for them.
  const zolaTags = isJsonObject(data.taxonomies) ? data.taxonomies.tags : data['taxonomies.tags'];
  if (Array.isArray(zolaTags)) tags = [...(tags ?? []), ...readTags('tags', zolaTags, flattener)];
  else if (fields.has('taxonomies.tags'))
    tags = [...(tags ?? []), ...parseTitleList(fields.get('taxonomies.tags') ?? '')];
  for (const [name, standIns] of Object.entries(STAND_INS)) {
    for (const standIn of standIns) {
      const value = fields.get(standIn) ?? fields.get(standIn.charAt(0).toUpperCase() + standIn.slice(1));
      if (value && !fields.get(name)) fields.set(name, value);
    }
  }
  return tags ? { fields, tags: tags.map((tag) => tag.replace(/^#(?=\p{L})/u, '')) } : { fields };
}
