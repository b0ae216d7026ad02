import type { MarkdownIt, StateInline, Token } from 'markdown-it';
import { attributesToHtml, escapeHtml } from '../../model/html.ts';
import type { Attributes } from '../../model/nodes.ts';
import { anchorOf } from '../../model/slug.ts';
import { decodeUrl } from '../../model/urls.ts';
import { type Note, pushLocated, renderWith } from './note.ts';
import { headingsIn, type Referrer, type Target, urlTarget, wikiTarget } from './targets.ts';

/** `[[1]](address)` is an ordinary link whose label has brackets. */
const WIKILINK = /(!?)\[\[((?:[^[\]\n]|\[[^[\]\n]*\])+?)\]\](?!\([^\s()./:#]*[./:#][^\s)])/y;
const WEB_ADDRESS = /^(?:https?:\/\/|mailto:)\S+$/i;

function wikilink(state: StateInline, silent: boolean): boolean {
  const { src, pos } = state;
  const first = src[pos];
  // The scan of an ordinary link's label is silent, and must see brackets here rather than a link inside a link.
  if (first !== '!' && (first !== '[' || silent || state.linkLevel > 0)) return false;
  WIKILINK.lastIndex = pos;
  const [whole, bang, inside = ''] = WIKILINK.exec(src) ?? [];
  if (whole === undefined || pos + whole.length > state.posMax) return false;
  const bar = inside.indexOf('|');
  const name = (bar === -1 ? inside : inside.slice(0, bar).replace(/\\$/, '')).trim();
  if (name === '') return false;
  if (!silent) {
    const token = pushLocated(state, bang ? 'embed' : 'wikilink', name);
    if (bar !== -1) token.info = inside.slice(bar + 1).trim();
  }
  state.pos += whole.length;
  return true;
}

function hashOf(id: string): string {
  return id && `#${encodeURI(id.toWellFormed())}`;
}

/** The attributes of a link to a tiddler, or to a part of the note itself. */
export function attributesOf({ title, fragment }: Target, note: Note): Attributes {
  const { scope } = note;
  if (title === '') {
    const id = note.idOf(fragment) ?? anchorOf(fragment);
    if (note.isPage || scope.wiki.urlOf(scope.tiddler.title) === undefined) return { href: hashOf(id) || '#' };
    return attributesOf({ title: scope.tiddler.title, fragment }, note);
  }
  const url = scope.wiki.urlOf(title);
  const href = url !== undefined && fragment ? url + hashOf(note.idIn(title, fragment)) : url;
  return { href, 'data-tiddler': title };
}

export function linkTo(target: Target, label: string, note: Note): string {
  return `<a${attributesToHtml(attributesOf(target, note))}>${escapeHtml(label)}</a>`;
}

/** The target of `[[name]]`, unless that is an address on the web. */
export function wikilinkTarget(from: Referrer, name: string): Target | undefined {
  const target = wikiTarget(from, name);
  return WEB_ADDRESS.test(name) && !from.wiki.has(target.title) ? undefined : target;
}

function renderWikilink({ content: name, info: label }: Token, note: Note): string {
  const target = wikilinkTarget(note.scope, name);
  if (!target) return `<a href="${escapeHtml(name)}">${escapeHtml(label || name)}</a>`;
  return linkTo(target, label || labelOf(name, target), note);
}

/** `Note#Heading` reads as "Note › Heading". */
export function labelOf(name: string, { title, fragment }: Target): string {
  if (!fragment) return name;
  const path = name.slice(0, name.lastIndexOf(fragment)).replace(/#\s*$/, '').trim();
  const page = title.includes('#') ? [path] : headingsIn(path);
  if (fragment.startsWith('^')) return page.join(' › ') || fragment;
  return [...page, ...headingsIn(fragment)].join(' › ');
}

type LinkingNote = Pick<Note, 'isPage' | 'idOf' | 'hasRawId'> & { readonly scope: Referrer };

/** `#heading` as on GitHub, or else `#Title` as in TiddlyWiki's own Markdown. */
function fragmentTarget(href: string, note: LinkingNote): Target | undefined {
  const name = decodeUrl(href.slice(1));
  if (name === '' || note.hasRawId(name)) return undefined;
  if (note.idOf(name) !== undefined) return { title: '', fragment: name };
  if (note.scope.wiki.has(name) || note.scope.tiddler.wikitext === 'tw5') return { title: name, fragment: '' };
  return note.isPage ? undefined : { title: '', fragment: name };
}

/** The target of `[label](href)`, when that is a tiddler or a part of the note. */
export function linkTarget(href: string, note: LinkingNote): Target | undefined {
  return href.startsWith('#') ? fragmentTarget(href, note) : urlTarget(note.scope, href);
}

function renderLinkOpen(token: Token, note: Note): string {
  const href = String(token.attrGet('href'));
  const target = linkTarget(href, note);
  const attributes = target ? attributesOf(target, note) : { href };
  return `<a${attributesToHtml({ ...attributes, title: token.attrGet('title') })}>`;
}

/** `[[Title]]`, and ordinary links whose address is another note. Also finds `![[embeds]]`. */
export function links(md: MarkdownIt): void {
  md.inline.ruler.after('text', 'wikilink', wikilink);
  renderWith(md, 'wikilink', renderWikilink);
  renderWith(md, 'link_open', renderLinkOpen);
}
