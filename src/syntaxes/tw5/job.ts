import { lineAt, messageOf } from '../../model/diagnostics.ts';
import { plainTextOf, toHtml } from '../../model/html.ts';
import { LIMITS } from '../../model/limits.ts';
import type { Node } from '../../model/nodes.ts';
import type { ProblemReport, Scope } from '../../render/scope.ts';
import type { TiddlyWiki } from './adapter/tiddlywiki.ts';
import type { DomElement, DomNode, Widget } from './adapter/types.ts';
import type { Recorder } from './recorder.ts';

/** A node of the engine's DOM, with what tidpress knows of it. */
export type Marked = DomNode & {
  /** It, and all in it, must be sanitised. */
  isTainted?: boolean;
  /** Makes the nodes that stand in its place. */
  toNodes?: () => Node[];
};

export interface Transclusion extends Widget {
  readonly transcludeTitle?: string;
  readonly transcludeVariable?: string;
  readonly transcludeField?: string;
  readonly transcludeIndex?: string;
  readonly transcludeSubTiddler?: string;
  readonly sourceText?: string;
  getOrderedTransclusionParameters(): { name?: string; value: string }[];
}

/** Unwinds a recursion that has no end, to the transclusion at which it began to repeat. */
export class Recursion extends Error {}

/** The rendering of one text by widgets. */
export class Job {
  readonly scope: Scope;
  readonly engine: TiddlyWiki;
  readonly recorder: Recorder;
  readonly root: DomElement;
  /** What is being transcluded, from the outside in. */
  readonly open: string[];
  /** The scope's text, unless a template is being rendered. */
  readonly #text: string | undefined;
  #hushed = 0;
  readonly #spent: { widgets: number };

  constructor(scope: Scope, engine: TiddlyWiki, recorder: Recorder, text: string | undefined) {
    this.#text = text;
    this.scope = scope;
    this.engine = engine;
    this.recorder = recorder;
    this.root = engine.$tw.fakeDocument.createElement('div');
    this.open = [keyOf(scope.tiddler.title, scope.current.title)];
    const { state } = scope.session;
    if (!state.has(Job)) state.set(Job, { widgets: 0 });
    this.#spent = state.get(Job) as { widgets: number };
  }

  /** Whether all that reached the widget in hand is trusted. */
  get isTrusted(): boolean {
    return this.scope.trusted && !this.recorder.tainted;
  }

  /** The scope for code that a widget calls: as trusted as all that reached the widget. */
  scopeAt(widget: Widget): Scope {
    const current = this.scope.wiki.get(widget.getVariable('currentTiddler') ?? '');
    return this.scope.narrowed({ current, trusted: !this.recorder.tainted });
  }

  /**
   * Renders a widget so that it fails alone. Values pass only from a widget to those inside it, so one that saw
   * untrusted content taints just its own output.
   */
  render(widget: Widget, parent: DomElement, next: DomNode | null): void {
    const { recorder } = this;
    if (this.#isSpent(widget, parent, next)) return;
    const wasTainted = recorder.tainted;
    const start = next ? 0 : parent.children.length;
    try {
      widget.render(parent, next);
    } catch (error) {
      if (isRecursion(error, this.engine)) throw error;
      this.engine.wiki.filterRecursionCount = 0;
      const name = (widget as Transclusion).transcludeVariable;
      const label = name ? `<<${name}>>` : `<${widget.parseTreeNode.tag ?? `$${widget.parseTreeNode.type}`}>`;
      const message = `${label} failed: ${messageOf(error).split('\n', 1)[0]}`;
      const hint = 'It may come from a plugin that needs a browser. Remove it, or mend the plugin.';
      const isUnshown = !next && parent.children.length === start;
      this.fail(widget, parent, next, label, { code: 'macro-failed', message, hint });
      // What a plugin's widget wraps is usually still worth reading.
      const { type, children } = widget.parseTreeNode;
      if (isUnshown && children && this.engine.code.providesWidget(type))
        this.render((widget.parentWidget ?? widget).makeChildWidget({ type: 'void', children }), parent, next);
    }
    // Output that is not bound for the page, such as that of $wikify, taints the widget that asked for it.
    if (recorder.tainted && !wasTainted && this.isInPage(parent)) {
      for (let at = start; at < parent.children.length; at++) (parent.children[at] as Marked).isTainted = true;
      recorder.tainted = false;
    }
  }

  /** Puts finished nodes in the engine's DOM. */
  place(nodes: Node[], parent: DomElement, next: DomNode | null): void {
    const holder: DomElement = Object.create(Object.getPrototypeOf(this.root), HOLDER);
    parent.insertBefore(
      Object.assign(holder, { tag: 'span', attributes: {}, children: [], toNodes: () => nodes }),
      next,
    );
  }

  fail(widget: Widget, parent: DomElement, next: DomNode | null, label: string, report: ProblemReport): void {
    if (this.#hushed === 0) this.place(this.scope.fail(label, { ...report, ...this.locate(widget) }), parent, next);
  }

  report(widget: Widget, report: ProblemReport): void {
    if (this.#hushed === 0) this.scope.report({ ...report, ...this.locate(widget) });
  }

  /** The place in a tiddler of the wiki that led to a widget. With no title, it is in the scope's own text. */
  locate(widget: Widget): { title?: string; line?: number } {
    const { start, within } = this.#originOf(widget);
    const text = within?.sourceText ?? this.#text;
    return {
      title: within?.transcludeTitle,
      line: start === undefined || text === undefined ? undefined : lineAt(text, start),
    };
  }

  /** Does work without reporting its problems. It is for what TW5 would render only after a click. */
  hush(work: () => void): void {
    this.#hushed++;
    try {
      work();
    } finally {
      this.#hushed--;
    }
  }

  /** Whether the author wrote the widget in a tiddler's text, rather than a macro or a shadow tiddler holding it. */
  isWrittenInText(widget: Widget): boolean {
    return this.#originOf(widget).isDirect;
  }

  #originOf(widget: Widget): { start?: number; within?: Transclusion; isDirect: boolean } {
    let start = widget.parseTreeNode.start;
    let isDirect = true;
    for (
      let outer = widget.parentWidget as Transclusion | undefined;
      outer;
      outer = outer.parentWidget as Transclusion
    ) {
      if (outer.parseTreeNode?.type === 'transclude' && outer.sourceText !== undefined) {
        if (this.#showsTextOfWiki(outer)) return { start, within: outer, isDirect };
        start = undefined;
        isDirect = false;
      }
      start ??= outer.parseTreeNode?.start;
    }
    return { start, isDirect };
  }

  #showsTextOfWiki(widget: Transclusion): boolean {
    const { transcludeTitle = '', transcludeField, transcludeIndex, transcludeVariable, transcludeSubTiddler } = widget;
    const isText =
      !transcludeVariable && !transcludeIndex && !transcludeSubTiddler && (transcludeField || 'text') === 'text';
    return isText && widget.wiki === this.engine.wiki && this.engine.store.entry(transcludeTitle) !== undefined;
  }

  isInPage(element: DomElement): boolean {
    let top = element;
    while (top.parentNode) top = top.parentNode;
    return top === this.root;
  }

  #isSpent(widget: Widget, parent: DomElement, next: DomNode | null): boolean {
    const spent = this.#spent;
    if (spent.widgets === Infinity) return true;
    if (++spent.widgets <= LIMITS.widgets && this.scope.session.spent.characters <= LIMITS.expandedCharacters)
      return false;
    spent.widgets = Infinity;
    const limit = `${LIMITS.widgets} widgets or ${LIMITS.expandedCharacters} characters`;
    const marker = this.scope.fail('…', {
      code: 'runaway-expansion',
      message: `Lists, transclusions and macros were cut off at the limit of ${limit}.`,
      hint: 'Look for nested lists, or for a macro that calls itself more than once.',
      ...this.locate(widget),
    });
    this.place(marker, parent, next);
    return true;
  }
}

/** Names a transclusion of a tiddler's text. */
export function keyOf(title: string, current: string | undefined): string {
  return `${title}\n${current}`;
}

export function isRecursion(error: unknown, { $tw }: TiddlyWiki): boolean {
  if (error instanceof Recursion || error instanceof $tw.utils.TranscludeRecursionError) return true;
  return messageOf(error) === 'Maximum call stack size exceeded';
}

function htmlOf(this: Marked): string {
  return toHtml(this.toNodes?.() ?? []);
}

function textOf(this: Marked): string {
  return rawTextOf(this.toNodes?.() ?? []);
}

function rawTextOf(nodes: readonly Node[]): string {
  return nodes
    .map((node) =>
      node.kind === 'element' ? rawTextOf(node.children) : node.kind === 'html' ? plainTextOf(node.html) : node.text,
    )
    .join('');
}

/** What `$wikify` and its like see of finished nodes. */
const HOLDER: PropertyDescriptorMap = {
  outerHTML: { get: htmlOf },
  textContent: { get: textOf },
  formattedTextContent: { get: textOf },
};
