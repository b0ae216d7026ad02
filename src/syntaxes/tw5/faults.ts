import { attempt } from '../../model/attempt.ts';
import { element } from '../../model/nodes.ts';
import type { DomElement, Widget } from './adapter/types.ts';
import { isAboutBrowser } from './adapter/wiki-code.ts';
import type { Job, Marked, Transclusion } from './job.ts';

/** The attributes from which drawing widgets take their source. */
const SOURCE_ATTRIBUTES = ['text', '$text', 'source', 'code', 'data', 'content'];
const ERROR_TEXT = /\b(?:Reference|Type)Error\b|\bis not (?:defined|a function)\b/;
const PICTURE = /^(?:img|svg|iframe|embed|object|video|audio|input|select|hr|br|style)$/i;

/** What a widget has put at the end of an element, and how that went. */
export interface Outcome {
  readonly parent: DomElement;
  /** Where its output starts among the children. */
  readonly start: number;
  /** The first line of what it threw. */
  readonly error?: string;
  /** Whether it asked for something that only a browser has. */
  readonly hasProbed?: boolean;
}

function isEmpty(node: Marked): boolean {
  if (node.nodeType === 3) return node.textContent.trim() === '';
  return node.isRaw ? !node.rawHTML : !PICTURE.test(node.tag) && !node.isFinished && node.children.every(isEmpty);
}

function textOf(node: Marked): string {
  return node.nodeType === 3 ? node.textContent : (node.rawHTML ?? node.children.map(textOf).join(' '));
}

/** Whether a plugin's widget, which threw nothing, has printed an error or left its place for a browser to fill. */
function hasGivenUp(widget: Widget, { parent, start, hasProbed }: Outcome): boolean {
  if (widget.children.length > 0 && widget.parseTreeNode.children?.length === 0) return false;
  const output = parent.children.slice(start);
  if (widget.parseTreeNode.type.startsWith('action-') || widget.children.some(({ domNodes }) => domNodes.length > 0))
    return false;
  const [complaint] = ERROR_TEXT.exec(output.map(textOf).join(' ')) ?? [];
  if (complaint && hasProbed)
    return !Object.values(widget.attributes).some((value) => String(value).includes(complaint));
  return Boolean(hasProbed) && widget.children.length === 0 && output.every(isEmpty);
}

/** Shows what a widget wraps in place of its own output. Says whether there is anything to see. */
function showChildren(job: Job, widget: Widget, { parent, start }: Outcome): boolean {
  const { type, children } = widget.parseTreeNode;
  parent.children.splice(start);
  // What a button wraps is only its label.
  if (children?.length && !/button/i.test(type))
    job.render((widget.parentWidget ?? widget).makeChildWidget({ type: 'void', children }), parent, null);
  return !parent.children.slice(start).every(isEmpty);
}

function sourceOf(widget: Widget): string | undefined {
  attempt(() => widget.computeAttributes());
  return widget.parseTreeNode.text ?? SOURCE_ATTRIBUTES.map((name) => widget.attributes[name]).find(Boolean);
}

/** Deals with a widget whose plugin can only work in a browser. */
export function leaveToBrowser(job: Job, widget: Widget, plugin: string, outcome: Outcome): void {
  const { tag, type, children } = widget.parseTreeNode;
  // An editor, such as CodeMirror, has nothing to show a reader.
  if (tag?.startsWith('$edit-') || type.startsWith('edit-')) {
    outcome.parent.children.splice(outcome.start);
    return;
  }
  const message = `<${tag ?? `$${type}`}> of "${plugin}" needs a browser. Pages show only its source, or what it gives without one.`;
  job.report(widget, { code: 'needs-browser', subject: plugin, message });
  // One that failed after showing something keeps that.
  const isKept = outcome.error !== undefined && !outcome.parent.children.slice(outcome.start).every(isEmpty);
  const isShown = isKept || showChildren(job, widget, outcome);
  // A widget that wraps content only lends it some behaviour.
  if (job.isHushed || (children?.length && (isShown || job.template !== undefined))) return;
  const source = isShown ? undefined : sourceOf(widget);
  const marks = { 'data-browser-drawn': true, 'data-pagefind-ignore': true };
  job.place([source ? element('pre', marks, String(source).trim()) : element('span', marks)], outcome.parent, null);
}

/** Reports a widget that has failed, even if it caught the error itself, and keeps all sign of that off the page. */
export function mendFault(job: Job, widget: Widget, outcome: Outcome): void {
  const { error, parent, start } = outcome;
  const { tag, type } = widget.parseTreeNode;
  const plugin = job.engine.code.pluginOfWidget(type);
  if (plugin && (error === undefined ? hasGivenUp(widget, outcome) : isAboutBrowser(error))) {
    leaveToBrowser(job, widget, plugin, outcome);
    return;
  }
  if (error === undefined) return;
  const name = (widget as Transclusion).transcludeVariable;
  const label = name ? `<<${name}>>` : `<${tag ?? `$${type}`}>`;
  job.report(widget, {
    code: 'macro-failed',
    subject: plugin,
    message: `${label}${plugin ? ` of "${plugin}"` : ''} failed: ${error}`,
    hint: 'It may come from a plugin that needs a browser. Remove it, or mend the plugin.',
  });
  if (plugin && parent.children.slice(start).every(isEmpty)) showChildren(job, widget, outcome);
}
