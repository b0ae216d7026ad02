import { escapeHtml } from '../../model/html.ts';
import { decodeUrl } from '../../model/urls.ts';

const START_TAG = /<[a-zA-Z][^\s>]*(?: [^\s=>]+(?:="[^"]*")?)+/g;
const ID = / id="([^"]*)"/;
const REFERENCES = / (id|for|list|headers|popovertarget|aria-(?:labelledby|describedby|controls))="([^"]*)"/g;
const FRAGMENTS = /( (?:xlink:)?href="#|url\(#)([^")]*)/g;

/** Renames the ids of a body that are taken, along with its own references to them, and takes the rest. */
export function withDistinctIds(html: string, taken: Set<string>): string {
  const own = new Set(Array.from(html.matchAll(START_TAG)).flatMap(([tag]) => ID.exec(tag)?.[1] ?? []));
  const renamed = new Map<string, string>();
  for (const id of own) {
    let free = id;
    for (let count = 2; taken.has(free) || (free !== id && own.has(free)); count++) free = `${id}-${count}`;
    taken.add(free);
    if (free !== id) renamed.set(id, free);
  }
  if (renamed.size === 0) return html;
  const rename = (id: string): string => renamed.get(id) ?? id;
  return html.replace(START_TAG, (tag) =>
    tag
      .replace(REFERENCES, (_attribute, name: string, ids: string) => {
        return ` ${name}="${renamed.get(ids) ?? ids.split(' ').map(rename).join(' ')}"`;
      })
      .replace(FRAGMENTS, (_reference, start: string, id: string) => {
        return start + (renamed.get(escapeHtml(decodeUrl(id))) ?? rename(id));
      }),
  );
}
