import type { WikiTiddler } from '../../model/tiddler.ts';
import type { Wiki } from '../../plugin-api/wiki.ts';
import { CLASSIC_SCHEMES } from './rules/links.ts';
import { SHADOWS } from './shadows.ts';
import type { Target } from './tree.ts';

const LOOKS_LIKE_ADDRESS = new RegExp(`[./\\\\#]|(?:${CLASSIC_SCHEMES.join('|')}|tel):[^\\s'"]`);

export type Destination =
  { readonly title: string; readonly section?: string } | { readonly title?: undefined; readonly url: string };

/** Where a link in a tiddler leads. A WikiWord in a plugin, or under the tag `excludeMissing`, leads nowhere. */
export function destinationOf(wiki: Wiki, from: WikiTiddler, { kind, name }: Target): Destination | undefined {
  if (kind === 'url') return { url: name };
  if (kind === 'word') {
    const isQuiet = from.tags.includes('excludeMissing') || from.tags.includes('systemConfig');
    return isQuiet && !SHADOWS.has(name) ? undefined : { title: name };
  }
  const marks = name.indexOf('##');
  if (marks > 0 && !wiki.has(name) && wiki.has(name.slice(0, marks))) {
    return { title: name.slice(0, marks), section: name.slice(marks + 2) };
  }
  return kind === 'guess' && LOOKS_LIKE_ADDRESS.test(name) && !wiki.has(name) ? { url: name } : { title: name };
}
