import { pluginFailure } from '../model/diagnostics.ts';
import { attributesToHtml, decodeAttribute } from '../model/html.ts';
import type { WikiTiddler } from '../model/tiddler.ts';
import type { Pictures } from '../plugin-api/pictures.ts';
import type { Provided, Registry } from '../plugin-api/registry.ts';
import { UNKNOWN_TYPE } from '../sources/read-file.ts';
import { bytesOf } from '../wiki/entry.ts';

/** The `srcset` of each picture that has one, by its address. */
export type SourceSets = ReadonlyMap<string, string>;

const DATA_HEAD = /data:(image\/[\w.+-]+);base64,/gi;
/** The data's end is searched for, since a pattern that repeats over megabytes can overflow the stack. */
const DATA_END = /[^a-z\d+/=]/i;
/** Between quotes, as in SVG, the data may run over several lines. */
const QUOTED_DATA_END = /[^\w+/=\s&#;]/;
/** A shorter run of base64 may be only the first line of a picture. */
const LEAST_DATA = 200;
/** An image, with the sources before it if it is in a `<picture>`. */
const IMAGE = /(<source [^<]*)?<img((?: [^\s=>]+(?:="[^"]*")?)*)>/g;
/** In pixels, about the widest that a column of text is. */
const COLUMN = 800;

const PHOTO_NAME = /\.(?:p?jpe?g|pjp|jfif?|jif|png|webp|gif|avif|hei[cf]|hif|tiff?)$/i;

type Named = Pick<WikiTiddler, 'title' | 'type'>;

/** A file's type, where a photo of no known type, such as a `.jfif`, still counts as a picture. */
export function typeByNameOf({ title, type }: Named): string {
  return type === UNKNOWN_TYPE && PHOTO_NAME.test(title) ? 'image/*' : type;
}

export const isPicture = (file: Named): boolean => typeByNameOf(file).startsWith('image/');

/** Runs the plugins' `pictures.clean` on whatever is about to be published. */
export class PictureCleaner {
  /** Changes when the results would. Empty if no plugin cleans. */
  readonly key: string;
  readonly #cleaners: readonly Provided<Pictures>[];

  constructor(registry: Registry) {
    this.#cleaners = registry.collect(({ pictures }) => (pictures?.clean ? pictures : undefined));
    this.key = this.#cleaners.map(({ plugin, value }) => ` ${plugin} ${value.key}`).join('');
  }

  /** Anything but a picture stays as it is. */
  bytes(picture: Uint8Array, type = ''): Buffer {
    let bytes = picture;
    for (const { plugin, value } of type.startsWith('image/') ? this.#cleaners : []) {
      try {
        bytes = value.clean?.(bytes) ?? bytes;
      } catch (error) {
        throw pluginFailure(`The "pictures" of the plugin "${plugin}"`, error);
      }
    }
    const cleaned = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    // Latin-1 gives back every byte as it was, whatever the drawing's own encoding.
    return type.startsWith('image/svg') ? Buffer.from(this.text(cleaned.toString('latin1')), 'latin1') : cleaned;
  }

  attachment(tiddler: WikiTiddler): Buffer {
    return this.bytes(bytesOf(tiddler), typeByNameOf(tiddler));
  }

  /** Cleans the pictures in a text's `data:` addresses. */
  text(text: string): string {
    if (!this.key || !text.includes(';base64,')) return text;
    let [cleanedText, from] = ['', 0];
    for (const { 0: head, 1: type = '', index } of text.matchAll(DATA_HEAD)) {
      const start = index + head.length;
      const data = index < from ? '' : dataAt(text.slice(start), text[index - 1] === '"');
      if (data.length < LEAST_DATA) continue;
      const bytes = Buffer.from(data.replace(/&#\w+;/g, ''), 'base64');
      const cleaned = this.bytes(bytes, type);
      cleanedText += text.slice(from, start) + (cleaned.equals(bytes) ? data : cleaned.toString('base64'));
      from = start + data.length;
    }
    return cleanedText + text.slice(from);
  }
}

/** The base64 with which a text starts. */
function dataAt(text: string, mayBeQuoted: boolean): string {
  const quote = mayBeQuoted ? text.search(QUOTED_DATA_END) : -1;
  const end = text[quote] === '"' ? quote : text.search(DATA_END);
  return end === -1 ? text : text.slice(0, end);
}

/** Gives each image its `srcset`, unless its author has chosen sources for it. */
export function withSourceSets(html: string, sourceSets: SourceSets): string {
  return html.replace(IMAGE, (markup, sources: string | undefined, attributes: string) => {
    const srcset = sourceSets.get(decodeAttribute(/ src="([^"]*)"/.exec(attributes)?.[1] ?? ''));
    if (!srcset || sources || / (?:srcset|sizes|usemap)=/.test(attributes)) return markup;
    const width = Math.min(Number(/ width="(\d+)(?:px)?"/.exec(attributes)?.[1] ?? COLUMN), COLUMN);
    return `<img${attributes}${attributesToHtml({ srcset, sizes: `(max-width: ${width}px) 100vw, ${width}px` })}>`;
  });
}
