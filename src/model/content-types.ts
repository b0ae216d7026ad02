import { mimes } from 'mrmime';

/** The MIME type of each syntax, by the name that a bag's `wikitext` setting uses. */
export const WIKITEXT_TYPES = {
  classic: 'text/x-tiddlywiki',
  wikkly: 'text/x-wikklytext',
  tw5: 'text/vnd.tiddlywiki',
  markdown: 'text/markdown',
} as const;

export type Wikitext = keyof typeof WIKITEXT_TYPES;

const WIKITEXT_BY_TYPE = new Map<string, Wikitext>([
  ...(Object.keys(WIKITEXT_TYPES) as Wikitext[]).map((name) => [WIKITEXT_TYPES[name], name] as const),
  ['text/x-markdown', 'markdown'],
]);

const TEXTUAL_TYPE =
  /^text\/|\+(?:xml|json|yaml)$|^application\/(?:json5?|javascript|ecmascript|node|xml|xml-dtd|yaml|toml|sql|n-triples|n-quads|trig)$/;
/** Media, office formats and archives. With the types of known extensions, these cover TW5's table. */
const BINARY_TYPE =
  /^(?:image|audio|video|font|model)\/|^application\/(?:vnd\.|(?:x-)?font-|(?:excel|mspowerpoint|octet-stream|x-(?:tar|gzip|zip|\w+-compressed))$)/;
const TYPES_OF_FILES = new Set(Object.values(mimes));
const BASE64_MARK = '; encoding=base64';

/** The type without parameters such as `; charset=…`, in lower case. */
export function baseTypeOf(type: string): string {
  return WIKITEXT_BY_TYPE.has(type) ? type : type.replace(/;.*/s, '').trim().toLowerCase();
}

export function wikitextOf(type: string): Wikitext | undefined {
  return WIKITEXT_BY_TYPE.get(baseTypeOf(type));
}

/** The MIME type for a syntax's short name, such as `markdown`. Anything else stays as it is. */
export function typeNamed(name: string): string {
  return Object.hasOwn(WIKITEXT_TYPES, name) ? WIKITEXT_TYPES[name as Wikitext] : name;
}

/** Whether a tiddler of this type holds its bytes as base64. As in TW5, a type that nobody knows is text. */
export function isBinaryType(type: string | undefined): boolean {
  if (!type) return false;
  if (type.endsWith(BASE64_MARK)) return true;
  const base = baseTypeOf(type);
  return !TEXTUAL_TYPE.test(base) && (BINARY_TYPE.test(base) || TYPES_OF_FILES.has(base));
}

/** Whether TW5 holds this type as text and TiddlyWeb as base64, so that only a tiddler's content tells which it is. */
export function isTextOrBinary(type: string): boolean {
  const isAlwaysText = /^text\/|\+(?:xml|json)$|^application\/(?:json|javascript|x-tiddler-dictionary)$/;
  return !isAlwaysText.test(baseTypeOf(type)) && !isBinaryType(type);
}

/** Such a type, marked for a tiddler whose content is bytes. */
export function asBinaryType(type: string): string {
  return type + BASE64_MARK;
}
