import { posix } from 'node:path';
import { FILE_TITLE_PREFIX, fieldOf, type WikiTiddler } from '../model/tiddler.ts';
import { decodeUrl, isRelativeUrl } from '../model/urls.ts';
import type { RecordedWiki } from '../wiki/recorded-wiki.ts';

/**
 * The tiddler that a note means by a title or a file's path. Tried in turn: the exact title, the path from the
 * note's own file, from the wiki's folder and from the bag's folder, and a bare file name in any folder.
 */
export function resolveReference(wiki: RecordedWiki, from: WikiTiddler, reference: string): string | undefined {
  if (wiki.has(reference)) return reference;
  if (!isRelativeUrl(reference)) return undefined;
  const decoded = decodeUrl(reference.replace(/[?#].*/s, '')).normalize('NFC');
  const path = posix.normalize(decoded.replaceAll('\\', '/'));
  const beside = from.origin && wiki.titleAtPath(`file ${posix.join(posix.dirname(from.origin.file), path)}`);
  return (
    beside ??
    [decoded, FILE_TITLE_PREFIX + path].find((title) => wiki.has(title)) ??
    wiki.titleAtPath(`bag ${path}`) ??
    (decoded.includes('/') ? undefined : wiki.titleAtPath(`name ${path.toLowerCase()}`))
  );
}

/** The `src` for an image or other media that a note names. What the wiki does not hold is left as written. */
export function mediaUrl(wiki: RecordedWiki, from: WikiTiddler, reference: string): string {
  const title = resolveReference(wiki, from, reference);
  const target = title === undefined ? undefined : wiki.get(title);
  if (!target) return reference;
  return wiki.urlOf(target.title) ?? fieldOf(target, '_canonical_uri') ?? reference;
}
