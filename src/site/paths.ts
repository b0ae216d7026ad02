import { posix } from 'node:path';
import { lookup, mimes } from 'mrmime';
import { baseTypeOf } from '../model/content-types.ts';
import { digestOf } from '../model/digest.ts';
import { slugOf } from '../model/slug.ts';
import { decodeUrl } from '../model/urls.ts';
import { isWindowsDevice } from '../model/windows-names.ts';
import type { Entry } from '../wiki/entry.ts';

export const ASSETS_FOLDER = 'assets';
/** The list of all pages, and below it the other generated lists. */
export const PAGES_FOLDER = 'pages';

const MAX_SEGMENTS = 8;
const NEW_SEGMENT = /^[a-z\d][a-z\d._-]{0,90}[a-z\d]$/;
const OLD_SEGMENT = /^[\p{L}\p{N}](?:[\p{L}\p{N}\p{M}._~+,()@-]{0,60}[\p{L}\p{N}\p{M}_)])?$/u;
/** A folder with such a name could stand where the site writes a file. */
const SITE_FILE = /\.(?:html?|xml|json|atom|txt)$/i;

function safePath(wish: string, kept: RegExp): string {
  const isKept = (segment: string): boolean =>
    (kept.test(segment) || NEW_SEGMENT.test(segment)) && !isWindowsDevice(segment) && !SITE_FILE.test(segment);
  const segments = wish.split(/[/\\]/).filter((segment) => !/^[.\s]*$/.test(segment));
  return segments
    .slice(0, MAX_SEGMENTS)
    .map((segment) => (isKept(segment) ? segment : slugOf(segment)))
    .join('/');
}

/** The path that a `slug` asks for, made safe. Empty when nothing is left of it. */
export const pathFrom = (wish: string): string => safePath(wish, NEW_SEGMENT);

/** As `pathFrom`, for an address that is already in use and so must keep its capitals and accents. */
export const oldPathFrom = (wish: string): string => safePath(decodeUrl(wish).normalize('NFC'), OLD_SEGMENT);

/** Spells each name as it was first spelt, since a case-insensitive disk has no room for a second spelling. */
export class Spellings {
  readonly #known = new Map<string, string>();

  settle(path: string): string {
    return path.split('/').reduce((parent, name) => {
      const own = parent ? `${parent}/${name}` : name;
      const key = own.toUpperCase().toLowerCase();
      if (!this.#known.has(key)) this.#known.set(key, own);
      return this.#known.get(key) as string;
    }, '');
  }
}

const EXTENSIONS_MISSING_FROM_TABLE = new Map([
  ['image/x-icon', 'ico'],
  ['image/vnd.microsoft.icon', 'ico'],
  ['image/jpg', 'jpg'],
  ['audio/mp3', 'mp3'],
  ['application/font-woff', 'woff'],
  ['application/font-woff2', 'woff2'],
]);

/** Hosts serve by extension, so it follows the type: an untrusted "image" titled `x.html` must not become a page. */
function extensionOf({ tiddler }: Entry): string {
  const type = baseTypeOf(tiddler.type);
  const own = /\.([a-z\d]{1,10})$/.exec((tiddler.origin?.path ?? tiddler.title).toLowerCase())?.[1];
  if (own && lookup(own) === type) return own;
  const ofType =
    EXTENSIONS_MISSING_FROM_TABLE.get(type) ?? Object.keys(mimes).find((extension) => mimes[extension] === type);
  return (type === 'application/octet-stream' ? undefined : ofType) ?? (tiddler.trusted && own ? own : 'bin');
}

/** An attachment's file name. It holds a hash of the content, so hosts may cache it for ever. */
export function attachmentNameOf(entry: Entry): string {
  const stem = posix.basename(entry.tiddler.title).replace(/\.\w{1,10}$/, '');
  return `${slugOf(stem)}.${digestOf(entry.textDigest).slice(0, 10)}.${extensionOf(entry)}`;
}

const ASSET_REFERENCE = new RegExp(`${ASSETS_FOLDER}\\\\?/([^\\s"'<>()/\\\\]{1,300}\\.[\\da-f]{10}\\.[a-z\\d]+)`, 'g');

/** The names of the hashed assets that a generated file refers to, in HTML, CSS, XML or JSON. */
export function assetNamesIn(content: string): string[] {
  return [...new Set(Array.from(content.matchAll(ASSET_REFERENCE), ([, name = '']) => decodeUrl(name)))];
}

/** The name that TW5's static export gives a tiddler's file. */
export function tw5FileNameOf(title: string): string {
  const encode = (character: string): string => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return `${encodeURIComponent(title.toWellFormed()).replace(/[!'()*]/g, encode)}.html`;
}
