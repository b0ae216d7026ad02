import type { MarkdownIt, Token } from 'markdown-it';
import { decodeUrl } from '../../model/urls.ts';
import { IMAGE_FILE } from './embeds.ts';
import { linkTarget, wikilinkTarget } from './links.ts';
import { parse } from './parse.ts';
import { addressesIn } from './raw-html.ts';
import { type Referrer, wikiTarget } from './targets.ts';

/** The titles that a note links to. As in Obsidian, an embedded note counts. */
export function linkedTitles(md: MarkdownIt, from: Referrer): string[] {
  const parsed = parse(md, from.tiddler.text, from.tiddler);
  const note = {
    scope: from,
    isPage: true,
    idOf: (fragment: string) => parsed.outline().find(fragment)?.id,
    hasRawId: (id: string) => parsed.rawIds().has(id),
  };
  const titleAt = (href: string): string | undefined =>
    linkTarget(href, note)?.title ??
    (href.startsWith('/') ? from.wiki.pageAt(decodeUrl(href.replace(/[?#].*/s, '')))?.title : undefined);
  const titlesIn = (token: Token): (string | undefined)[] => {
    const { type, content, children } = token;
    if (type === 'wikilink') return [wikilinkTarget(from, content)?.title];
    if (type === 'embed') return IMAGE_FILE.test(content) ? [] : [wikiTarget(from, content).title];
    if (type === 'link_open') return [titleAt(String(token.attrGet('href')))];
    if (type === 'html_block' || type === 'html_inline') return addressesIn(content).map(titleAt);
    return type === 'image' ? [] : (children?.flatMap(titlesIn) ?? []);
  };
  return parsed.tokens.flatMap(titlesIn).flatMap((title) => title || []);
}
