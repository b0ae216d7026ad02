import { toHtml } from '../../../model/html.ts';
import type { Node } from '../../../model/nodes.ts';
import type { Scope } from '../../../render/scope.ts';
import type { RecordedWiki } from '../../../wiki/recorded-wiki.ts';
import type { Failure } from '../scripting/realm.ts';
import { Dom } from './browser.ts';
import { Layout } from './layout.ts';
import { Styles } from './styles.ts';
import { ClassicWindow, type Visit } from './window.ts';

/** Renders Classic's markup with tidpress's own parser. The text starts at this line of the scope's. */
export type OwnParser = (scope: Scope, text: string, line: number | undefined) => Node[];

export interface WindowHost {
  readonly wiki: RecordedWiki;
  readonly parser: OwnParser;
  /** The languages of code blocks that tidpress's plugins render. */
  readonly fences: readonly string[];
  readonly hasSpaceLinks: boolean;
}

/** Marks an element that stands for nodes which tidpress made. */
const HOLDER = 'data-tidpress';

/** Older plugins read a title back from this id, so its spaces stay, although newer cores replace them. */
export const frameIdOf = (title: string): string => `tiddler${title}`;

export function visitFrom(scope: Scope, line: number | undefined, speaker: string, written?: string): Visit {
  const say = (words: string): void =>
    scope.report({ severity: 'notice', code: 'script-message', message: `${speaker} says: ${words}`, line });
  return { scope, line, written, say };
}

export function hintFor({ isRunaway, place }: Failure): string {
  if (isRunaway) return 'Look for a loop that never ends.';
  return place ? `Check the call, then line ${place.line} of the text of "${place.title}".` : 'Check its code.';
}

/** A whole wiki: a core with its document and its plugins. */
export class WikiWindow extends ClassicWindow {
  readonly dom: Dom;
  readonly styles: Styles;
  readonly layout: Layout;
  readonly host: WindowHost;
  /** The title of the plugin that provides each macro. */
  readonly owners = new Map<string, string>();
  /** The macros that the core had before any plugin ran. */
  coreMacros: ReadonlySet<string> = new Set();
  /** The plugins' macros that have just failed, while the built-in ones stand in for them. */
  readonly passedOver = new Set<string>();
  /** Whether a macro is running under a time limit of its own. */
  isInCall = false;
  /** The element of the tiddler that is being shown. */
  frame: Element | undefined;
  /** The text that `wikify` is about to be given, and whose scope is the visit's own. */
  expectedText: string | undefined;
  /** Gets the title when code asks to open a tiddler for reading. */
  onOpen: ((title: string) => void) | undefined;
  readonly #browserNames: ReadonlySet<string>;
  #restoreOptions: (() => void) | undefined;
  #held: (readonly Node[])[] = [];

  constructor(host: WindowHost, markup: string, drawsLayout: boolean) {
    super(host.wiki);
    this.host = host;
    this.layout = new Layout(this, drawsLayout);
    this.dom = new Dom(this.realm, markup);
    this.styles = new Styles(this.dom.document);
    this.#browserNames = new Set(Object.getOwnPropertyNames(this.globals));
  }

  noteCore(): void {
    this.coreMacros = new Set(Object.keys(this.globals.config.macros));
  }

  finishStart(): void {
    this.layout.finish();
    this.styles.noteStart(this.globals.config?.refresherData?.styleSheet);
    this.admitUntrusted();
  }

  /** Sliders and tabs remember their state among the options. The returned function puts those back as they are now. */
  keepOptions(): () => void {
    const { options } = this.globals.config;
    const kept = { ...options };
    return () => {
      for (const name of Object.keys(options)) if (!(name in kept)) delete options[name];
      Object.assign(options, kept);
    };
  }

  /** Each page finds the wiki's options as a reader does on a first visit. */
  override startPage(title: string): void {
    super.startPage(title);
    this.#restoreOptions ??= this.keepOptions();
    this.#restoreOptions();
  }

  /** Whether code names something of the core or a plugin, and so cannot work in a static page. */
  needsWiki(code: string): boolean {
    const names = code.replace(/(["'])(?:\\.|(?!\1).)*\1/g, '').match(/(?<![\w$]|(?<!window)\.)[a-z_$][\w$]+/gi) ?? [];
    return names.some((name) => Object.hasOwn(this.globals, name) && !this.#browserNames.has(name));
  }

  /** Gives `work` an element to draw into, inside the elements in which a live wiki shows the scope's page. */
  inViewer<Result>(scope: Scope, work: (viewer: Element) => Result): Result {
    const { document } = this.dom;
    const outer = this.frame;
    this.frame ??= this.#openFrame(scope.session.page.title);
    const viewer = this.frame.appendChild(document.createElement('div'));
    viewer.className = 'viewer';
    this.turnTo(scope, viewer);
    const result = work(viewer);
    (outer ? viewer : this.frame).remove();
    this.frame = outer;
    return result;
  }

  /** Adds nodes to an element. Plugins see their HTML, and the page gets the nodes themselves. */
  insert(parent: Element, nodes: readonly Node[]): void {
    if (nodes.length === 0) return;
    const holder = parent.appendChild(this.dom.document.createElement('span'));
    holder.setAttribute(HOLDER, String(this.#held.push(nodes) - 1));
    holder.innerHTML = toHtml(nodes);
  }

  /** Leaves an element where plugins can find it, and out of the page. */
  omit(node: ChildNode): void {
    (node as Partial<Element>).setAttribute?.(HOLDER, String(this.#held.push([]) - 1));
  }

  /** The nodes that an element stands for, if `insert` made it. */
  heldBy(element: Element): readonly Node[] | undefined {
    const index = element.getAttribute(HOLDER);
    return index === null ? undefined : this.#held[Number(index)];
  }

  #openFrame(title: string): Element {
    const { document } = this.dom;
    const frame = document.createElement('div');
    frame.className = 'tiddler';
    frame.id = frameIdOf(title);
    frame.setAttribute('tiddler', title);
    this.#held = [];
    this.dom.resetCount();
    return (document.getElementById('tiddlerDisplay') ?? document.body).appendChild(frame);
  }
}
