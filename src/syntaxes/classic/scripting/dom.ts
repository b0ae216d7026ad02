// The elements that Classic's plugins draw into, and the way from them back to nodes.
import { lazy } from '../../../model/lazy.ts';
import { LIMITS } from '../../../model/limits.ts';
import { element, type Node, rawHtml, text } from '../../../model/nodes.ts';
import type { Wiki } from '../../../plugin-api/wiki.ts';
import { adopt, BREAK, toSpan } from '../flow.ts';
import { domLibrary } from './dom-library.ts';

type Parent = Element | null | undefined;
type Optional = string | null | undefined;

/** A getter for a new, empty document. The DOM library is loaded when it is first called. */
export function lazyDocument(window: object): () => Document {
  return lazy(() => {
    const { document } = domLibrary().parseHTML('<!doctype html><html><head></head><body></body></html>');
    // The library's own `defaultView` leads to our globals.
    return Object.defineProperties(document, {
      defaultView: { value: window },
      location: { value: Reflect.get(window, 'location') },
      cookie: { get: () => '', set() {} },
    });
  });
}

export function appendHtml(parent: Element, html: string): void {
  const holder = parent.ownerDocument.createElement('div');
  holder.innerHTML = html;
  for (const child of Array.from(holder.childNodes)) parent.appendChild(child);
}

/** In Classic a click on these opens a tag's list or a tiddler. Here they become links. */
export function linkButtons(place: Element, wiki: Wiki): void {
  for (const button of place.querySelectorAll('a:not([href])')) {
    const tag = button.getAttribute('tag');
    const title = tag ?? button.getAttribute('tiddlyLink');
    if (title === null) continue;
    const href = (tag === null ? undefined : wiki.tagUrl(tag)) ?? wiki.urlOf(title);
    for (const name of ['tag', 'tiddlyLink']) button.removeAttribute(name);
    button.setAttribute('data-tiddler', title);
    if (tag !== null) button.setAttribute('data-tag', '');
    if (href !== undefined) button.setAttribute('href', href);
  }
}

/** What an element holds, as a flow. */
export function flowIn(parent: Element): Node[] {
  return adopt(Array.from(parent.childNodes).flatMap(nodesOf));
}

function nodesOf(node: ChildNode): Node[] {
  if (node.nodeType === node.TEXT_NODE) return [text(node.textContent ?? '')];
  if (node.nodeType !== node.ELEMENT_NODE) return [];
  const source = node as Element;
  const tag = source.localName.toLowerCase();
  const attributes = Object.fromEntries(Array.from(source.attributes, ({ name, value }) => [name, String(value)]));
  for (const name of ['class', 'style']) if (!attributes[name]) delete attributes[name];
  // The library spells out the properties `cssFloat` and `styleFloat` like any other.
  if (attributes.style) attributes.style = attributes.style.replace(/(^|;)(?:css|style)-float:/g, '$1float:');
  // It keeps these two as plain properties.
  if (tag === 'input' && Reflect.get(source, 'checked')) attributes.checked = '';
  if (tag === 'a' && Reflect.get(source, 'name')) attributes.name = String(Reflect.get(source, 'name'));
  const isBare = Object.keys(attributes).length === 0;
  if (tag === 'br' && isBare) return [BREAK];
  if (tag === 'script' || tag === 'style') return [element(tag, attributes, rawHtml(source.textContent ?? ''))];
  // Classic wraps anything in a span, even lists and tables.
  if (tag === 'span') return [toSpan(flowIn(source), attributes)];
  return [element(tag, attributes, Array.from(source.childNodes).flatMap(nodesOf))];
}

export function domHelpers(document: () => Document, wiki: Wiki): object {
  let nodes = 0;
  /** An endless loop that draws would run out of memory before it ran out of time. */
  function count(): void {
    if (++nodes > LIMITS.widgets) throw new RangeError(`it made more than ${LIMITS.widgets} elements and texts`);
  }
  function createTiddlyText(parent: Element, content: unknown): Text {
    count();
    return parent.appendChild(document().createTextNode(String(content)));
  }
  function createTiddlyElement(
    parent: Parent,
    tag: string,
    id?: Optional,
    className?: Optional,
    content?: unknown,
    attributes?: object | null,
  ): Element {
    count();
    const made = document().createElement(tag.toLowerCase());
    // The library puts each new attribute first.
    for (const [name, value] of Object.entries({ id: id || null, class: className || null, ...attributes }).reverse()) {
      if (value !== null && value !== undefined) made.setAttribute(name, String(value));
    }
    if (content !== null && content !== undefined) createTiddlyText(made, content);
    parent?.appendChild(made);
    return made;
  }
  const classesIn = (names: string): string[] => names.split(' ').filter(Boolean);
  return {
    createTiddlyText,
    createTiddlyElement,
    createTiddlyLink: (parent: Parent, title: string, hasLabel?: boolean, className?: Optional) =>
      createTiddlyElement(parent, 'a', null, className, hasLabel ? title : null, {
        href: wiki.urlOf(String(title)),
        'data-tiddler': title,
      }),
    createTagButton: (parent: Parent, tag: string, _excluded: unknown, label?: Optional) =>
      createTiddlyElement(parent, 'a', null, 'tag', label || tag, { tag }),
    createExternalLink: (parent: Parent, href: string, label?: Optional) =>
      createTiddlyElement(parent, 'a', null, 'externalLink', label, { href }),
    // Its action cannot follow it into a static page.
    createTiddlyButton: (
      parent: Parent,
      label: Optional,
      tooltip: Optional,
      _action: unknown,
      className?: Optional,
      id?: Optional,
      _key?: Optional,
      attributes?: object,
    ) => createTiddlyElement(parent, 'a', id, className || 'button', label, { title: tooltip || null, ...attributes }),
    createTiddlyError: (parent: Parent, label: string, title?: string) =>
      createTiddlyElement(parent, 'span', null, 'render-problem', label, { title }),
    insertSpacer: (parent: Element) => createTiddlyText(parent, '\u00a0'),
    hasClass: (node: Parent, name: string) => node?.classList?.contains(name) ?? false,
    addClass: (node: Element, names: string) => node.classList.add(...classesIn(names)),
    removeClass: (node: Element, names: string) => node.classList.remove(...classesIn(names)),
    removeChildren: (node: Parent) => node?.replaceChildren(),
    removeNode: (node: Parent) => node?.remove(),
    getPlainText: (node: Element) => node.textContent,
    getNodeText: (node: Element) => node.textContent,
  };
}
