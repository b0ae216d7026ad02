// Finds out what the controls of a rendered text do, by clicking those that may open something and undoing the change.
import type { Node } from '../../../model/nodes.ts';
import type { Method } from './globals.ts';
import type { WikiWindow } from './wiki-window.ts';

/** What a control opens. */
export interface Section {
  readonly control: Element;
  readonly panel: Element;
  readonly content: Node[];
  readonly isOpen: boolean;
  /** The same for all the tabs of one row. */
  readonly group?: Element;
}

export interface Findings {
  readonly sections: readonly Section[];
  /** The controls that open a tiddler, with its title. */
  readonly links: ReadonlyMap<Element, string>;
  /** Rows and the like that a control reveals, and that cannot be moved into a section. */
  readonly shown: ReadonlySet<Element>;
}

const PANEL = '.sliderPanel, .floatingPanel';
const BOUND_TO_PARENT = /^(?:t[rdh]|tbody|thead|tfoot|li|d[dt])$/;
/** How many levels above a control its panel is looked for. */
const REACH = 3;
/** What a click must not do, even to the wiki in this window. */
const WRITERS = ['saveTiddler', 'removeTiddler', 'addTiddler', 'deleteTiddler', 'setValue', 'setTiddlerTag', 'notify'];

/** The code that a click on an element runs from its attributes. */
export function inlineCodeOf(element: Element): string {
  const address = /^\s*javascript:(.*)/is.exec(element.getAttribute('href') ?? '')?.[1] ?? '';
  return [element.getAttribute('onclick') ?? '', address.replace(/^[\s;]*(?:void\s*\(?0\)?)?[\s;]*$/, '')]
    .filter(Boolean)
    .join(';');
}

export function isControl(window: WikiWindow, element: Element): boolean {
  return inlineCodeOf(element) !== '' || window.dom.clickHandlersOf(element).length > 0;
}

/** Whether it is one of Classic's links to a tiddler or a tag. */
function isWikiLink(element: Element): boolean {
  return element.hasAttribute('tiddlylink') || (element.localName === 'a' && element.hasAttribute('tag'));
}

const isEditor = (panel: Element): boolean =>
  panel.matches('.popup') && panel.querySelector('input, select, textarea') !== null;

function undo(records: readonly MutationRecord[]): void {
  for (const { type, target, attributeName, oldValue, addedNodes, removedNodes, nextSibling } of records.toReversed()) {
    if (type === 'characterData') target.nodeValue = oldValue;
    else if (attributeName && oldValue !== null) (target as Element).setAttribute(attributeName, oldValue);
    else if (attributeName) (target as Element).removeAttribute(attributeName);
    for (const node of addedNodes) node.parentNode?.removeChild(node);
    for (const node of removedNodes) target.insertBefore(node, nextSibling?.parentNode === target ? nextSibling : null);
  }
}

const elementsAmong = (nodes: Iterable<globalThis.Node>): Element[] =>
  [...new Set(nodes)].filter((node): node is Element => node.nodeType === node.ELEMENT_NODE);

/** The element that follows a control, or a heading or the like that ends with it. */
function elementAfter(control: Element, root: Element): Element | undefined {
  for (let at: Element | null = control; at && at !== root; at = at.parentElement) {
    let next = at.nextSibling;
    while (next && (next.nodeName === 'BR' || (next.nodeType === next.TEXT_NODE && !next.nodeValue?.trim())))
      next = next.nextSibling;
    if (next) return elementsAmong([next])[0];
  }
  return undefined;
}

/** One search of an element. A panel is searched in its turn when `read` is asked for its content. */
class Search {
  readonly sections: Section[] = [];
  readonly links = new Map<Element, string>();
  readonly shown = new Set<Element>();
  readonly #window: WikiWindow;
  readonly #root: Element;
  readonly #read: (panel: Element) => Node[];
  readonly #controls: Element[] = [];
  readonly #hidden = new Set<Element>();
  /** The panels that another's opening closed, with the control that opened it. */
  readonly #displaced = new Map<Element, Element>();

  constructor(window: WikiWindow, root: Element, read: (panel: Element) => Node[]) {
    this.#window = window;
    this.#root = root;
    this.#read = read;
    this.#collect(root);
    for (const control of this.#controls)
      if (!this.sections.some(({ panel, isOpen }) => isOpen && panel.contains(control))) this.#examine(control);
    for (const [panel, rival] of this.#displaced) this.#findOpenTab(panel, rival);
  }

  #collect(parent: Element): void {
    const window = this.#window;
    for (let element = parent.firstElementChild; element; element = element.nextElementSibling) {
      if (isWikiLink(element) || element.localName === 'br' || window.heldBy(element)) continue;
      if (window.styles.isHidden(element)) this.#hidden.add(element);
      else {
        if (isControl(window, element)) this.#controls.push(element);
        this.#collect(element);
      }
    }
  }

  #examine(control: Element): void {
    const next = elementAfter(control, this.#root);
    if (next?.matches(PANEL) && next.hasChildNodes() && !this.sections.some(({ panel }) => panel === next))
      return void this.#add(control, next, !this.#hidden.has(next));
    if (control.parentElement?.classList.contains('tabset')) return void this.#tryTab(control, control.parentElement);
    // With untrusted words about, an attribute may be anyone's code.
    if (this.#window.taint.isTainted) return;
    const code = [inlineCodeOf(control), ...this.#window.dom.clickHandlersOf(control)].join();
    let near = control;
    for (let level = 0; level < REACH && near !== this.#root; level++) near = near.parentElement ?? near;
    const hidden = [...this.#hidden].filter((one) => near.contains(one) || (one.id && code.includes(one.id)));
    const mayClose = Boolean((next as HTMLElement | undefined)?.style?.display);
    // A popup may show the text that holds its own button.
    const mayPopUp = code.includes('Popup.create') && !control.closest('.popup');
    if (hidden.length > 0 || mayClose || mayPopUp || code.includes('displayTiddler')) this.#try(control, hidden);
  }

  #add(control: Element, panel: Element, isOpen: boolean, group?: Element): void {
    this.#hidden.delete(panel);
    if (BOUND_TO_PARENT.test(panel.localName)) this.shown.add(panel);
    else this.sections.push({ control, panel, isOpen, group, content: isEditor(panel) ? [] : this.#read(panel) });
  }

  /** Classic's tabs render their text only when they are chosen. */
  #tryTab(tab: Element, row: Element): void {
    const panelNow = (): Element | undefined =>
      row.nextElementSibling?.classList.contains('tabContents') ? row.nextElementSibling : undefined;
    const first = panelNow();
    if (tab.classList.contains('tabSelected') && first) return void this.#add(tab, first, true, row);
    // A tab may show the text that holds its own row.
    for (let at = row.closest('.tabContents'); at; at = at.parentElement?.closest('.tabContents') ?? null)
      if (at.previousElementSibling?.textContent === row.textContent) return;
    const records = this.#click(tab);
    const panel = panelNow();
    if (panel) this.#add(tab, panel, false, row);
    undo(records);
  }

  #try(control: Element, hidden: readonly Element[]): void {
    const { styles } = this.#window;
    const opened: string[] = [];
    this.#window.onOpen = (title) => opened.push(title);
    const records = this.#click(control);
    this.#window.onOpen = undefined;
    const changed = elementsAmong(records.flatMap(({ type, target }) => (type === 'attributes' ? [target] : [])));
    const closed = changed.filter((one) => this.#root.contains(one) && !this.#hidden.has(one) && styles.isHidden(one));
    const popups = elementsAmong(records.flatMap(({ addedNodes }) => [...addedNodes])).filter((one) =>
      one.matches('.popup'),
    );
    const revealed = [...hidden.filter((one) => one.isConnected && !styles.isHidden(one)), ...popups];
    // A control that hides itself and shows its twin is a switch, and what else it shows is its panel.
    const [panel, ...more] = revealed.filter((one) => !isControl(this.#window, one));
    const rival = closed.find((one) => !one.contains(control) && !this.sections.some(({ panel }) => panel === one));
    if (panel) {
      this.#add(control, panel, false, rival);
      for (const other of more) this.shown.add(other);
      if (rival) this.#displaced.set(rival, control);
    } else if (opened.length === 1) this.links.set(control, opened[0] as string);
    else if (rival) {
      records.push(...this.#click(control));
      if (!styles.isHidden(rival)) this.#add(control, rival, true);
    }
    undo(records);
    if (popups.length > 0) this.#window.globals.Popup?.stack?.splice(0);
  }

  /** The tab that is chosen at first is the one in its row whose click changed nothing. */
  #findOpenTab(panel: Element, rival: Element): void {
    const row = rival.parentElement?.childElementCount === 1 ? rival.parentElement.parentElement : rival.parentElement;
    const isIdle = (one: Element): boolean =>
      one.localName === rival.localName && !this.sections.some(({ control }) => control === one);
    const control = this.#controls.find((one) => row?.contains(one) && isIdle(one) && !this.links.has(one));
    if (control) this.#add(control, panel, true, panel);
  }

  #click(control: Element): MutationRecord[] {
    const window = this.#window;
    const { globals, dom, visit } = window;
    const { store, config } = globals;
    const restoreOptions = window.keepOptions();
    const writers = WRITERS.map((name) => [name, Object.getOwnPropertyDescriptor(store, name)] as const);
    for (const name of WRITERS) Reflect.set(store, name, () => {});
    config.options.chkAnimate = false;
    const stop = dom.record();
    window.run({ ...visit, say() {} }, () => {
      const code = inlineCodeOf(control);
      const event = { target: control, preventDefault() {}, stopPropagation() {} };
      if (code) (new globals.Function('event', code) as Method).call(control, event);
      dom.click(control);
    });
    const records = stop();
    for (const [name, own] of writers) {
      if (own) Object.defineProperty(store, name, own);
      else Reflect.deleteProperty(store, name);
    }
    restoreOptions();
    return records;
  }
}

/** `read` gives the content of a panel, and is called while that is open. */
export function examineControls(window: WikiWindow, root: Element, read: (panel: Element) => Node[]): Findings {
  return new Search(window, root, read);
}
