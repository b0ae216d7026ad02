import { decodeAttribute } from '../model/html.ts';
import type { Addresses } from '../wiki/addresses.ts';
import type { Collection } from '../wiki/collection.ts';
import { bareAddresses } from '../wiki/recorded-wiki.ts';

export interface RenderRequest {
  /** The address of the TiddlyWeb collection that the text came from. It may be empty. */
  readonly collection: string;
  readonly text: string;
  /** The value of a `Cookie` header. It may be empty. */
  readonly cookie: string;
}

/** Reads `COLLECTION NUL TEXT NUL COOKIE LF`. The cookie may be absent, and further parts are ignored. */
export function parseRequest(bytes: Buffer): RenderRequest {
  let end = bytes.length;
  while (bytes[end - 1] === 0x0a || bytes[end - 1] === 0x0d) end--;
  const [collection = '', text, cookie = ''] = bytes.toString('utf8', 0, end).split('\0', 3);
  if (text === undefined) throw new Error('the request has no NUL between the collection and the text');
  return { collection: collection.trim(), text: text.replace(/\r\n?/g, '\n'), cookie };
}

/** A tiddler is a relative link, and a tag selects from the collection or else searches the server. */
export function liveAddresses(collectionUrl: string | undefined): (collection: Collection) => Addresses {
  const tagPrefix = collectionUrl ? `${collectionUrl}?select=tag:` : '/search?q=tag:';
  return (collection) => ({
    ...bareAddresses(collection),
    tagUrl: (tag) => tagPrefix + encodeURIComponent(tag.toWellFormed()),
  });
}

/**
 * Gives links the classes that TiddlyWeb's pages style, and those to missing tiddlers an address: in a live wiki,
 * that is where one is written. The HTML has been sanitised, so its tags are regular.
 */
export function withLiveLinks(html: string): string {
  return html.replace(/<a( [^>]*)>/g, (tag, attributes: string) => {
    const title = / data-tiddler="([^"]*)"/.exec(attributes)?.[1];
    const exists = attributes.includes(' href="');
    const isTag = / data-tag(?![\w-])/.test(attributes);
    if (title === undefined && !/ href="[a-z][a-z\d+.-]*:/i.test(attributes)) return tag;
    const classes = new Set(/ class="([^"]*)"/.exec(attributes)?.[1]?.split(' '));
    if (title === undefined || isTag) classes.add('externalLink');
    else classes.add('tiddlyLink').add(exists ? 'tiddlyLinkExisting' : 'tiddlyLinkNonExisting');
    const href = exists ? '' : ` href="${encodeURIComponent(decodeAttribute(title ?? '').toWellFormed())}"`;
    return `<a${href}${attributes.replace(/ class="[^"]*"/, '')} class="${[...classes].join(' ')}">`;
  });
}
