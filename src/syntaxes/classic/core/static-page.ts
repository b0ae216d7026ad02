// Turns what the core drew into the flow of a static page.
import { BLOCK_TAGS, plainTextOf, toHtml } from '../../../model/html.ts';
import { type ElementNode, type Node, rawHtml, text } from '../../../model/nodes.ts';
import { balanceHtml } from '../../../render/balance.ts';
import type { Scope } from '../../../render/scope.ts';
import { type Disclosure, disclosure, tabSet } from '../../../render/widgets.ts';
import { addHeading, adopt, BREAK, formatEach, isPhrase, make, toCompact, toParagraphs, toSpan } from '../flow.ts';
import { sourceUrl } from '../links.ts';
import { scopeClassicCss } from '../stylesheet.ts';
import { attributesOf } from './attributes.ts';
import { codeBlockOf } from './code-blocks.ts';
import { examineControls, type Findings, isControl } from './controls.ts';
import { FIELDS, staticField } from './fields.ts';
import { closeGaps, GAP, isInText } from './gaps.ts';
import { staticLink } from './static-links.ts';
import type { WikiWindow } from './wiki-window.ts';

type Attributes = Record<string, string>;

const FORMATS = /^(?:strong|em|b|i|u|s|sup|sub|mark)$/;
/** These hold other elements and no running text. */
const STRUCTURES = /^(?:[uod]l|table|thead|tbody|tfoot|tr|colgroup|select|details|pre|p)$/;
const VERBATIM = /^(?:svg|math|script|template)$/;
/** In a live wiki these do nothing, and here they would act on the whole page. */
const OF_A_WHOLE_PAGE = /^(?:base|meta|title|noscript)$/;
/** The label of a section whose control has only an arrow, which the section draws by itself. */
const NAMELESS = text('…');

const isEmpty = (flow: readonly Node[]): boolean =>
  flow.every((node) => node === BREAK || (node.kind === 'text' && !node.text.trim()));

/** A control with the elements that hold nothing else, such as a heading. */
function labelAround(control: Element, panel: Element, root: Element): Element {
  let label = control;
  for (let outer = label.parentElement; outer && outer !== root; outer = outer.parentElement) {
    const isWrapper = /^(?:h[1-6]|span|div)$/.test(outer.localName) || FORMATS.test(outer.localName);
    if (!isWrapper || outer.contains(panel) || outer.childElementCount > 1) break;
    if (outer.textContent?.trim() !== control.textContent?.trim()) break;
    label = outer;
  }
  return label;
}

/** Reads one element: a tiddler's viewer, or a panel inside it. */
class Reader {
  readonly #window: WikiWindow;
  readonly #scope: Scope;
  readonly #root: Element;
  readonly #findings: Findings;
  /** What stands in the place of each label, panel and row of tabs. */
  readonly #replaced = new Map<Element, readonly Node[]>();
  #label: Element | undefined;

  constructor(window: WikiWindow, scope: Scope, root: Element) {
    this.#window = window;
    this.#scope = scope;
    this.#root = root;
    window.styles.refresh();
    this.#findings = examineControls(window, root, (panel) => new Reader(window, scope, panel).read());
    this.#placeSections();
  }

  read(): Node[] {
    const root = this.#root;
    if (/^(?:div|span)$/.test(root.localName)) return closeGaps(this.#flowIn(root));
    const { style: _style, class: _class, hidden: _hidden, ...attributes } = this.#attributesOf(root);
    return this.#add(root, attributes, []);
  }

  #placeSections(): void {
    const sections = this.#findings.sections.toSorted((a, b) =>
      a.control.compareDocumentPosition(b.control) & a.control.DOCUMENT_POSITION_FOLLOWING ? -1 : 1,
    );
    const rows = new Map<Element, { label: Element; tabs: Disclosure[] }>();
    for (const { control, panel, content, isOpen, group } of sections) {
      const label = labelAround(control, panel, this.#root);
      const tooltip = control.getAttribute('title') ?? undefined;
      const made = { label: this.#labelOf(label, control), content: toParagraphs(content), open: isOpen, tooltip };
      // An open section with no name is just an indented part of the text.
      const section =
        isOpen && made.label[0] === NAMELESS
          ? make('div', made.content, { class: 'disclosure-panel' })
          : disclosure(made);
      this.#replaced.set(panel, []).set(label, group ? [] : [isEmpty(content) ? GAP : section]);
      if (group)
        rows.set(group, { label: rows.get(group)?.label ?? label, tabs: [...(rows.get(group)?.tabs ?? []), made] });
    }
    for (const { label, tabs } of rows.values())
      this.#replaced.set(label, [tabs.length > 1 ? tabSet(this.#scope, tabs) : disclosure(tabs[0] as Disclosure)]);
  }

  #labelOf(label: Element, control: Element): readonly Node[] {
    this.#label = control;
    const flow = label.localName === 'div' ? this.#flowIn(label) : this.#addElement(label, []);
    this.#label = undefined;
    const html = toHtml(flow);
    if (/[^\s<>«»+\-►▶▼◄▸▾]/u.test(plainTextOf(html)) || html.includes('<img')) return toCompact(flow);
    const value = control.getAttribute('value');
    return [value ? text(value) : NAMELESS];
  }

  #flowIn(parent: Element, flow: Node[] = []): Node[] {
    for (let node = parent.firstChild; node; node = node.nextSibling) {
      if (node.nodeType === node.ELEMENT_NODE) this.#addElement(node as Element, flow);
      else if (node.nodeType === node.TEXT_NODE && node.nodeValue) flow.push(text(node.nodeValue));
    }
    return flow;
  }

  /** Code that names nothing of the wiki is its author's own, and works in a static page too. */
  readonly #works = (code: string): boolean =>
    /\w/.test(code.replace(/^\s*javascript:|void\s*\(?0\)?|return false/gi, '')) && !this.#window.needsWiki(code);

  #attributesOf(element: Element): Attributes {
    return attributesOf(element, this.#works);
  }

  #addElement(element: Element, flow: Node[]): Node[] {
    const window = this.#window;
    if (element.localName === 'br' && !element.hasAttributes()) return append(flow, BREAK);
    if (element === this.#label) return this.#flowIn(element, flow);
    const given = this.#replaced.get(element) ?? window.heldBy(element);
    if (given) return given.length === 0 && window.heldBy(element) ? append(flow, GAP) : adopt(given, flow);
    const isRevealed = this.#findings.shown.has(element);
    if (!isRevealed && window.styles.isHidden(element)) return flow;
    const code = codeBlockOf(this.#scope, element);
    if (code) return adopt(code, flow);
    if (element.localName === 'style') return append(flow, styleElement(this.#scope, element.textContent ?? ''));
    if (OF_A_WHOLE_PAGE.test(element.localName) || this.#isUnfitScript(element)) return flow;
    if (VERBATIM.test(element.localName)) return adopt([rawHtml(balanceHtml(element.outerHTML))], flow);

    const attributes = this.#attributesOf(element);
    if (isRevealed) {
      delete attributes.hidden;
      attributes.style = `${attributes.style ?? ''};display:revert;visibility:visible`;
    }
    const words = (): readonly Node[] => this.#labelOfLink(element, attributes);
    const link = staticLink(window, this.#scope, {
      element,
      attributes,
      opens: this.#findings.links.get(element),
      words,
    });
    if (link) return adopt([link], flow);
    if (FIELDS.test(element.localName))
      return append(
        flow,
        staticField(window, element as HTMLInputElement, attributes, () => this.#flowIn(element)),
      );
    if (element.localName !== 'a' || attributes.href || attributes.onclick || !this.#isDead(element))
      return this.#add(element, attributes, flow);
    // It does nothing here, so its words stay only where the text needs them.
    return element.classList.contains('button') || !isInText(element) ? append(flow, GAP) : this.#flowIn(element, flow);
  }

  #isUnfitScript({ localName, textContent: code }: Element): boolean {
    return localName === 'script' && code !== null && (/\blocation\b/.test(code) || this.#window.needsWiki(code));
  }

  #isDead(element: Element): boolean {
    return isControl(this.#window, element) || /^javascript:/.test(element.getAttribute('href') ?? '');
  }

  #labelOfLink(element: Element, attributes: Attributes): readonly Node[] {
    if (element.localName === 'img') return this.#add(element, attributes, []);
    return element.localName === 'input' ? [text(attributes.value ?? '')] : toCompact(this.#flowIn(element));
  }

  #add(element: Element, attributes: Attributes, flow: Node[]): Node[] {
    const tag = element.localName === 'strike' ? 's' : element.localName;
    if (!/^[a-z][\w:.-]*$/.test(tag) || /^tabset(?:Wrapper\b|$)/.test(attributes.class ?? ''))
      return this.#flowIn(element, flow);
    if (tag === 'img' && attributes.src) {
      const { align, style = '', title = '', alt = title } = attributes;
      Object.assign(attributes, { src: sourceUrl(this.#scope, attributes.src), alt });
      if (align === 'left' || align === 'right') attributes.style = `float:${align};${style}`;
    }
    if (tag === 'option' && (element as HTMLOptionElement).selected) attributes.selected = '';
    if (attributes.class === 'gradient') return append(flow, this.#gradient(element, attributes));
    const isBare = Object.keys(attributes).length === 0;
    if (tag === 'span' && isBare) return this.#flowIn(element, flow);
    const content = BLOCK_TAGS.has(tag) ? closeGaps(this.#flowIn(element)) : this.#flowIn(element);
    if (tag === 'span' && attributes.class === 'marked') return addFormat('mark', content, flow);
    if (tag === 'span' && isEmpty(content) && /^font-size: ?0p/.test(attributes.style ?? '')) return flow;
    if (tag === 'span') return append(flow, toSpan(content, attributes));
    if (FORMATS.test(tag) && isBare) return addFormat(tag, content, flow);
    if (/^h[1-6]$/.test(tag)) {
      const start = flow.length;
      addHeading(tag, content, flow);
      const heading = flow[start] as ElementNode;
      flow.splice(start, 1, ...(isEmpty(heading.children) ? [] : [{ ...heading, attributes }]));
      return flow;
    }
    // All that it held was a control.
    if (element.childElementCount > 0 && /^(?:li|[uo]l|div|form)$/.test(tag) && isEmpty(content) && !attributes.style)
      return flow;
    if (tag === 'blockquote') return append(flow, make(tag, toParagraphs(content), attributes));
    const isText = BLOCK_TAGS.has(tag) ? !STRUCTURES.test(tag) : !isPhrase(content);
    return adopt([make(tag, isText ? toCompact(content) : content, attributes)], flow);
  }

  /** The core draws a gradient as a hundred strips behind the text. */
  #gradient(panel: Element, attributes: Attributes): Node {
    const strips = (Array.from(panel.children) as HTMLElement[]).filter(
      (child) => child.style?.position === 'absolute' && !child.hasChildNodes(),
    );
    for (const strip of strips) this.#replaced.set(strip, []);
    const step = Math.ceil(strips.length / 8);
    const colours = strips.filter((_strip, at) => at % step === 0 || at === strips.length - 1);
    const side = strips[1]?.style.left === strips[0]?.style.left ? 'bottom' : 'right';
    const background = `background:linear-gradient(to ${side},${colours.map(({ style }) => style.backgroundColor)});`;
    const style = (strips.length > 1 ? background : '') + (attributes.style ?? '');
    return make('div', toParagraphs(this.#flowIn(panel)), { ...attributes, style });
  }
}

/** CSS for one text, made to apply only inside tiddlers' bodies. */
export function styleElement(scope: Scope, css: string): Node {
  return rawHtml(`<style>${scopeClassicCss(css, scope).replaceAll('<', '\\3c ')}</style>`);
}

function append(flow: Node[], node: Node): Node[] {
  flow.push(node);
  return flow;
}

function addFormat(tag: string, content: Node[], flow: Node[]): Node[] {
  return isPhrase(content) ? append(flow, make(tag, content)) : formatEach(tag, content, flow);
}

/** What a viewer holds. It is empty if a plugin has removed or hidden the viewer itself. */
export function flowOfViewer(window: WikiWindow, scope: Scope, viewer: Element): Node[] {
  window.styles.refresh();
  return viewer.isConnected && !window.styles.isHidden(viewer) ? new Reader(window, scope, viewer).read() : [];
}
