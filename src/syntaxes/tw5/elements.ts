import { attributesToHtml, BLOCK_TAGS, decodeAttribute, plainTextOf, toHtml } from '../../model/html.ts';
import { type Attributes, type ElementNode, type Node, rawHtml } from '../../model/nodes.ts';
import { decodeUrl } from '../../model/urls.ts';
import { foreignHtml } from '../../render/foreign-html.ts';
import type { Scope } from '../../render/scope.ts';

export const setOf = (names: string): ReadonlySet<string> => new Set(names.split(/\s+/));

/** A disclosure that stands within a sentence, as a footnote's does. */
export const POPUP_CLASS = 'disclosure tc-inline-popup';

const CONTROLS = setOf('input select textarea');
const MEDIA = setOf('img svg iframe video audio embed object progress meter');
const RENAMED: Readonly<Record<string, string>> = {
  html: 'div',
  head: 'div',
  body: 'div',
  main: 'div',
  plaintext: 'pre',
};
const BLOCK_MARKUP = new RegExp(`<(?:${[...BLOCK_TAGS].join('|')})[\\s>]`);
function make(tag: string, attributes: Attributes, children: readonly Node[]): ElementNode {
  return { kind: 'element', tag, attributes, children };
}

export function isBlank(node: Node): boolean {
  return node.kind === 'text' && !/[^ \t\n]/.test(node.text);
}

function holdsBlock(node: Node): boolean {
  if (node.kind === 'text') return false;
  if (node.kind === 'html') return BLOCK_MARKUP.test(node.html);
  return (node.kind === 'element' && BLOCK_TAGS.has(node.tag)) || node.children.some(holdsBlock);
}

/** Whether a node must stand outside a paragraph: any block but a popup. */
function endsSentence(node: Node): boolean {
  if (node.kind !== 'element' || BLOCK_TAGS.has(node.tag))
    return holdsBlock(node) && !(node.kind === 'element' && String(node.attributes.class).startsWith(POPUP_CLASS));
  return node.children.some(endsSentence);
}

/**
 * TW5 puts blocks inside a `<p>`, which HTML forbids. CSS may keep them within the sentence, so such a paragraph becomes
 * a `<div>` that looks like one.
 */
function paragraphs(attributes: Attributes, children: readonly Node[]): Node[] {
  const hasAttributes = Object.keys(attributes).length > 0;
  if (!children.some(holdsBlock))
    return hasAttributes || !children.every(isBlank) ? [make('p', attributes, children)] : [];
  const shown = children.filter((child) => !isBlank(child));
  if (!hasAttributes && shown.every(endsSentence)) return shown;
  return [make('div', { ...attributes, class: `tc-paragraph ${attributes.class ?? ''}`.trim() }, children)];
}

/** Changes every element with a tag, however deep. */
function replaceWithin(nodes: readonly Node[], tag: string, replace: (children: Node[]) => Node[]): Node[] {
  return nodes.flatMap((node) => {
    if (node.kind !== 'element') return node;
    const children = replaceWithin(node.children, tag, replace);
    return node.tag === tag ? replace(children) : make(node.tag, node.attributes, children);
  });
}

/** In a live wiki, any link leads to a tiddler by `#Title`. */
function linkAttributes(scope: Scope, attributes: Attributes): Attributes {
  const { href } = attributes;
  if (typeof href !== 'string' || !href.startsWith('#') || attributes['data-tiddler'] !== undefined) return attributes;
  const title = titleInPermalink(scope, decodeUrl(href.slice(1)));
  const isToTiddler = /\btc-tiddlylink(?!-external)/.test(String(attributes.class)) || scope.wiki.has(title);
  return isToTiddler ? { ...attributes, ...scope.link(title).attributes } : attributes;
}

/** The node for markup that a widget set as `innerHTML`. */
export function markupNode(scope: Scope, html: string): Node {
  const linked = foreignHtml(html).replace(/<a( [^>]*href="#[^>]*)>/g, (_tag, written: string) => {
    const pairs = Array.from(written.matchAll(/ ([^\s=]+)="([^"]*)"/g), ([, name, value = '']) => [
      name,
      decodeAttribute(value),
    ]);
    return `<a${attributesToHtml(linkAttributes(scope, Object.fromEntries(pairs)))}>`;
  });
  return rawHtml(linked);
}

function anchor(scope: Scope, given: Attributes, content: readonly Node[]): ElementNode {
  const children = content.every((node) => node.kind === 'text')
    ? content
    : replaceWithin(content, 'a', (inner) => inner);
  const attributes = linkAttributes(scope, given);
  const { href } = attributes;
  // A link that shows an icon, a picture or an unset caption still needs a name.
  const isNameless = href && !children.some(hasWords) && !attributes.title && !attributes['aria-label'];
  const name = isNameless && (attributes['data-tiddler'] ?? href);
  return make('a', name ? { ...attributes, 'aria-label': name } : attributes, children);
}

/** A permalink is a title, or a title and the open tiddlers after a colon. */
function titleInPermalink({ wiki }: Scope, permalink: string): string {
  const [, target, first] = /^((?:\$:\/)?[^:]*):(?!\/)(?:\[\[(.+?)\]\])?/.exec(permalink) ?? [];
  const title = target || first;
  return title && !wiki.has(permalink) && wiki.has(title) ? title : permalink;
}

function hasWords(node: Node): boolean {
  if (node.kind === 'text') return !isBlank(node);
  if (node.kind === 'html') return true;
  return (node.kind === 'element' && Boolean(node.attributes.alt)) || node.children.some(hasWords);
}

/** Marks the option with a `select`'s value as selected, which a live wiki does by script. */
function choose(options: readonly Node[], value: unknown): Node[] {
  let isFound = false;
  const mark = (node: Node): Node => {
    if (node.kind !== 'element') return node;
    if (node.tag !== 'option') return make(node.tag, node.attributes, node.children.map(mark));
    if (String(node.attributes.value ?? wordsIn(node.children)) !== value) return node;
    isFound = true;
    return make(node.tag, { ...node.attributes, selected: true }, node.children);
  };
  const marked = options.map(mark);
  // A browser would show the first option.
  return isFound || value === undefined ? marked : [make('option', { selected: true }, []), ...marked];
}

export function wordsIn(nodes: readonly Node[]): string {
  return plainTextOf(toHtml(nodes));
}

export function hasLetters(text: string): boolean {
  return /[\p{L}\p{N}]/u.test(text);
}

/** The nodes for one element of TW5's output, made fit for a static page. */
export function elementNodes(scope: Scope, name: string, given: Attributes, children: Node[]): Node[] {
  const attributes = given.class === '' ? { ...given, class: undefined } : given;
  const tag = Object.hasOwn(RENAMED, name) ? (RENAMED[name] as string) : name;
  if (tag === 'p') return paragraphs(attributes, children);
  if (tag === 'a') return [anchor(scope, attributes, children)];
  // A plugin that draws its picture in the browser leaves this behind.
  if (tag === 'img' && attributes.src === 'undefined') return [];
  if (tag === 'svg' || (/^h[1-6]$/.test(tag) && children.some(holdsBlock)))
    return [
      make(
        tag,
        attributes,
        replaceWithin(children, 'p', (inner) => inner),
      ),
    ];
  // A disabled box would show only its first lines.
  if (tag === 'textarea' && !children.every(isBlank)) return [make('pre', { class: 'tc-editor-text' }, children)];
  if (tag === 'select')
    return [make(tag, { ...attributes, value: undefined, disabled: true }, choose(children, attributes.value))];
  if (CONTROLS.has(tag)) return [make(tag, { ...attributes, disabled: true }, children)];
  if (tag === 'details')
    return [
      make(
        tag,
        attributes,
        children.filter((child) => !isBlank(child)),
      ),
    ];
  const pill = attributes['data-tag-title'];
  if (typeof pill === 'string' && String(attributes.class).includes('tc-tag-list-item')) {
    // The pill comes first, and then its menu. A wiki may label it with a caption.
    const first = children.find((child) => !isBlank(child));
    const isMenu = first?.kind === 'element' && first.tag === 'details';
    const label = wordsIn(isMenu ? first.children.slice(0, 1) : first ? [first] : []);
    return [scope.tagLink(pill, label || pill)];
  }
  return [make(tag, attributes, children)];
}

/** Whether there is something to read or see, apart from controls and icons. */
export function hasSubstance(nodes: readonly Node[]): boolean {
  return nodes.some((node) => {
    if (node.kind === 'html')
      return /<(?:img|iframe|video|audio|style)\b/.test(node.html) || plainTextOf(node.html) !== '';
    if (node.kind !== 'element') return node.text.trim() !== '';
    if (
      /^tc-inert|\btc-image-/.test(String(node.attributes.class)) ||
      CONTROLS.has(node.tag) ||
      (node.tag === 'summary' && !hasLetters(wordsIn(node.children)))
    )
      return false;
    if (node.attributes.class === 'tab') return hasSubstance(node.children.slice(1));
    return MEDIA.has(node.tag) || hasSubstance(node.children);
  });
}
