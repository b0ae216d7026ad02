import type { MarkdownIt, Token } from 'markdown-it';
import { attributesToHtml, decodeAttribute, escapeHtml } from '../../model/html.ts';
import { sourceOf } from './embeds.ts';
import { attributesOf } from './links.ts';
import { type Note, renderWith } from './note.ts';
import { urlTarget } from './targets.ts';

const MEDIA_TAG = /<(?:img|source|video|audio|track)\s[^<>]*>/gi;
const LINK_TAG = /<a\s[^<>]*>/gi;
const HREF = /\shref=(?:"([^"]*)"|'([^']*)')/i;
const ADDRESS = /(?<=\s)(src|srcset|poster)=(?:"([^"]*)"|'([^']*)')/gi;

function withSources(tag: string, note: Note): string {
  return tag.replace(ADDRESS, (_attribute, name: string, double?: string, single?: string) => {
    const value = decodeAttribute(double ?? single ?? '');
    const isList = name.toLowerCase() === 'srcset';
    const resolved = isList
      ? value.replace(/(?<=^\s*|,\s*)[^\s,]+/g, (url) => sourceOf(url, note))
      : sourceOf(value, note);
    return `${name}="${escapeHtml(resolved)}"`;
  });
}

function withTarget(tag: string, note: Note): string {
  if (tag.includes('data-tiddler')) return tag;
  return tag.replace(HREF, (attribute, double?: string, single?: string) => {
    const target = urlTarget(note.scope, decodeAttribute(double ?? single ?? ''));
    return target ? attributesToHtml(attributesOf(target, note)) : attribute;
  });
}

/** The addresses of the links in a piece of HTML. */
export function addressesIn(html: string): string[] {
  const attributes = (html.match(LINK_TAG) ?? []).map((tag) => HREF.exec(tag));
  return attributes.flatMap((match) => (match ? decodeAttribute(match[1] ?? match[2] ?? '') : []));
}

function renderHtml({ content }: Token, note: Note): string {
  note.hasHtml = true;
  return content.replace(MEDIA_TAG, (tag) => withSources(tag, note)).replace(LINK_TAG, (tag) => withTarget(tag, note));
}

/** HTML as the author wrote it, with its pictures and links found from the note's own folder. */
export function rawHtmlTags(md: MarkdownIt): void {
  renderWith(md, 'html_block', renderHtml);
  renderWith(md, 'html_inline', renderHtml);
}
