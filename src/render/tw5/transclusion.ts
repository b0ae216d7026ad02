import { plainTextOf, toHtml } from '../../model/html.ts';
import { LIMITS } from '../../model/limits.ts';
import { type Node, text } from '../../model/nodes.ts';
import { didYouMean } from '../../model/suggest.ts';
import type { TiddlyWiki } from '../../tw5/tiddlywiki.ts';
import type { DomElement, DomNode, Parameter, Widget } from '../../tw5/types.ts';
import { callUserMacro, sourceOfMacro } from '../scripting/user-macros.ts';
import { elementNodes } from './elements.ts';
import { isRecursion, type Job, keyOf, Recursion, type Transclusion } from './job.ts';

/** A recursion is cut where something comes round for the second of at least this many times. */
const REPEATS = 5;
const SHARED_LENGTH = 2000;

/** The level of the transclusion at which each recursion under way is to be cut. */
const cuts = new WeakMap<object, number>();

function cutLevel(open: readonly string[]): number {
  const repeating = open.find((key) => open.filter((other) => other === key).length >= REPEATS);
  return repeating === undefined ? 1 : open.indexOf(repeating, open.indexOf(repeating) + 1);
}

function callMacro(job: Job, widget: Widget, name: string, parameters: readonly Parameter[]): Node[] | undefined {
  const { problems } = job.scope.session;
  const source = sourceOfMacro(job.scope, name);
  if (!source) return undefined;
  const args = parameters.flatMap((parameter) => (parameter.name ? [] : text(parameter.value)));
  const named = Object.fromEntries(parameters.flatMap(({ name: key, value }) => (key ? [[key, text(value)]] : [])));
  const { title, line } = job.locate(widget);
  const known = problems.length;
  const nodes = callUserMacro(job.scopeAt(widget), source, { name, args, named, line: title ? undefined : line });
  // The scope knows only the text that it began with, not the tiddler in it that holds the call.
  for (const [index, problem] of problems.entries()) {
    if (title && index >= known && problem.title === job.scope.tiddler.title)
      problems[index] = { ...problem, title, line };
  }
  return nodes;
}

/** Stands in for a call of something that TW5 does not know: a plugin's macro, or nothing. */
function callUnknown(job: Job, widget: Transclusion, name: string, parent: DomElement, next: DomNode | null): boolean {
  const parameters = widget.getOrderedTransclusionParameters();
  let nodes = callMacro(job, widget, name, parameters);
  // An unset variable is an everyday thing in a macro's body, and a call with content has its own fallback.
  if (!nodes && widget.children.length === 0 && job.isWrittenInText(widget)) {
    // Safe mode leaves out the wiki's own macros, and most of those only dress up their arguments.
    if (!job.scope.trusted) nodes = job.scopeAt(widget).wikify(parameters.map(({ value }) => value).join(' '));
    const hint =
      didYouMean(name, job.scope.session.registry.macros.keys()) ?? 'Check the spelling, or define or import it.';
    job.report(widget, { code: 'unknown-macro', message: `No macro is named "${name}".`, hint });
  }
  if (nodes) job.place(widget.parseTreeNode.isBlock ? elementNodes(job.scope, 'p', {}, nodes) : nodes, parent, next);
  return nodes !== undefined;
}

function renderTransclusion(job: Job, widget: Transclusion, parent: DomElement, next: DomNode | null): void {
  const { open } = job;
  const level = open.length;
  const start = parent.children.length;
  const wasTainted = job.recorder.tainted;
  try {
    if (level > LIMITS.nesting) throw new Recursion();
    open.push('');
    widget.parentDomNode = parent;
    widget.computeAttributes({ asList: true });
    widget.execute();
    const { transcludeVariable: name, transcludeTitle = '', transcludeField, transcludeIndex, sourceText } = widget;
    const part = transcludeField || transcludeIndex;
    open[level] =
      name ?? keyOf(part ? `${transcludeTitle}!!${part}` : transcludeTitle, widget.getVariable('currentTiddler'));
    job.scope.session.spent.characters += sourceText?.length ?? 0;
    const isUnknown = name && !sourceText && !widget.variables[name] && !Object.hasOwn(job.engine.$tw.macros, name);
    if (!isUnknown || !callUnknown(job, widget, name, parent, next)) widget.renderChildren(parent, next);
  } catch (error) {
    if (!isRecursion(error, job.engine)) throw error;
    if (!cuts.has(error as object)) cuts.set(error as object, cutLevel(open));
    if (level > (cuts.get(error as object) ?? 0)) throw error;
    parent.children.length = start;
    job.recorder.tainted = wasTainted;
    job.engine.wiki.filterRecursionCount = 0;
    const name = widget.transcludeVariable ?? widget.transcludeTitle;
    job.fail(widget, parent, next, `${name} ↻`, {
      code: 'transclusion-cycle',
      message: widget.transcludeVariable
        ? `The macro "${name}" calls itself without end.`
        : `"${name}" is transcluded inside itself.`,
      hint: 'Break the cycle, for instance by making this a link.',
    });
  } finally {
    open.length = level;
  }
}

/** Bounds transclusion, and opens it to the macros of tidpress's plugins. */
export function adaptTransclusion(engine: TiddlyWiki, currentJob: () => Job | undefined): void {
  const transclude = engine.prototypeOf<Transclusion>('transclude');
  const { render } = transclude;
  transclude.render = function (parent, next) {
    const job = currentJob();
    if (job) renderTransclusion(job, this, parent, next);
    else render.call(this, parent, next);
  };

  // Captions and macro bodies come up again and again. A transclusion only reads the tree, so it can be shared.
  const { wiki } = engine;
  const { parseText } = wiki;
  const { parseTransclusionTarget } = transclude;
  const parseShared: typeof parseText = (type, text, options) => {
    wiki.parseText = parseText;
    if (!(text?.length < SHARED_LENGTH) || options?._canonical_uri) return wiki.parseText(type, text, options);
    return wiki.getGlobalCache(`${type} ${options?.parseAsInline} ${options?.configTrimWhiteSpace} ${text}`, () => {
      const parser = wiki.parseText(type, text, options);
      return { tree: parser.tree, source: parser.source, type: parser.type };
    });
  };
  transclude.parseTransclusionTarget = function (isInline) {
    const isPart = this.transcludeVariable || (this.transcludeField ?? 'text') !== 'text';
    if (!isPart) return parseTransclusionTarget.call(this, isInline);
    wiki.parseText = parseShared;
    try {
      return parseTransclusionTarget.call(this, isInline);
    } finally {
      wiki.parseText = parseText;
    }
  };

  const base = engine.Widget.prototype;
  const { evaluateMacroModule } = base;
  base.evaluateMacroModule = function (name, parameters, defaultValue) {
    if (Object.hasOwn(engine.$tw.macros, name)) {
      engine.code.noteMacroCall(name);
      return evaluateMacroModule.call(this, name, parameters, defaultValue);
    }
    // In an attribute or a filter, a plugin's macro gives its words.
    const job = currentJob();
    const isCall = (this as Transclusion).transcludeVariable === name;
    const nodes = job && !isCall ? callMacro(job, this, name, parameters) : undefined;
    return nodes ? plainTextOf(toHtml(nodes)) : defaultValue;
  };
}
