// Sends the links that the core and its plugins made through the table of addresses.
import { BLOCK_TAGS } from '../../../model/html.ts';
import { type ElementNode, type Node, text } from '../../../model/nodes.ts';
import { isRelativeUrl } from '../../../model/urls.ts';
import type { Scope } from '../../../render/scope.ts';
import { make } from '../flow.ts';
import { renderLink, sourceUrl } from '../links.ts';
import type { WikiWindow } from './wiki-window.ts';

export interface DrawnLink {
  readonly element: Element;
  /** Those that it may keep. */
  readonly attributes: Readonly<Record<string, string>>;
  /** The tiddler that a click on it was seen to open. */
  readonly opens: string | undefined;
  words(): readonly Node[];
}

/** PartTiddlerPlugin makes `Title/part` a tiddler of its own, which is shown on its parent's page. */
function pageOf({ globals }: WikiWindow, { wiki }: Scope, title: string): string {
  const parent = title.slice(0, Math.max(0, title.lastIndexOf('/')));
  return parent && !wiki.has(title) && wiki.has(parent) && globals.store.getTiddlerText(title) ? parent : title;
}

/** The tiddler of an attached file spells out all its bytes as the label of a link. */
function fileLink(scope: Scope, address: string, { element, words }: DrawnLink): Node {
  const href = sourceUrl(scope, address);
  const { title } = scope.current;
  const shown = address.startsWith('data:image/') ? make('img', [], { src: href, alt: title }) : text(title);
  return make('a', href !== address && element.textContent?.startsWith('data:') ? [shown] : words(), { href });
}

/** Gives `undefined` for an element that leads nowhere. */
export function staticLink(window: WikiWindow, scope: Scope, link: DrawnLink): Node | undefined {
  const { element, attributes, opens, words } = link;
  const { localName } = element;
  if (BLOCK_TAGS.has(localName) || localName === 'area') return undefined;
  const looks = localName === 'img' ? [] : ['class', 'style', 'id'].filter((name) => attributes[name]);
  const dress = (plain: Node): Node =>
    make('a', words(), {
      ...(plain as ElementNode).attributes,
      ...Object.fromEntries(looks.map((name) => [name, attributes[name]])),
    });
  const linkTo = (name: string): Node => dress(renderLink(scope, { kind: 'tiddler', name }, text('')));

  const title = element.getAttribute('tiddlylink') ?? opens;
  if (title !== undefined) return linkTo(pageOf(window, scope, title));
  if (localName !== 'a') return undefined;
  const tag = element.getAttribute('tag');
  if (tag !== null) return dress(scope.tagLink(tag));
  const { href } = attributes;
  if (!href) return undefined;
  if (href.startsWith('data:')) return fileLink(scope, href, link);
  // The core takes any name with a dot or `##` for an address, and `#[[Title]]` is its permalink.
  const name = /^#\[\[(.+)\]\]$/.exec(href)?.[1] ?? href;
  if (isRelativeUrl(name) && scope.wiki.has(name.replace(/##.*/, ''))) return linkTo(name);
  const { target: _target, title: _tooltip, ...ownAttributes } = attributes;
  return make('a', words(), element.classList.contains('externalLink') ? ownAttributes : attributes);
}
