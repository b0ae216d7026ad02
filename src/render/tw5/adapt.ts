import type { TiddlyWiki } from '../../tw5/tiddlywiki.ts';
import type { DomElement, Widget } from '../../tw5/types.ts';
import type { RenderHost } from '../session.ts';
import { adaptContentWidgets } from './content-widgets.ts';
import { addContentsWidget } from './contents.ts';
import { adaptControls } from './controls.ts';
import type { Job } from './job.ts';
import { adaptOtherSyntaxes } from './other-syntaxes.ts';
import { adaptTransclusion } from './transclusion.ts';

const UNKNOWN = 'tidpress-unknown';
const variableNames = new Map<string, string>();

/** The variable that can redefine a kind of widget. */
function variableOf(kind: string): string {
  if (!variableNames.has(kind)) variableNames.set(kind, `$${kind}`);
  return variableNames.get(kind) as string;
}

/** Fits a newly started engine's widgets to a static site. Outside a job they behave as ever. */
export function adaptEngine(engine: TiddlyWiki, host: RenderHost, currentJob: () => Job | undefined): void {
  const base = engine.Widget.prototype;
  const { renderChildren, makeChildWidget, widgetClasses } = base;
  base.renderChildren = function (parent, next) {
    const job = currentJob();
    if (!job) return renderChildren.call(this, parent, next);
    for (const child of this.children) job.render(child, parent, next);
  };

  const isCoreFactory = !engine.code.sources().some((source) => /\.makeChildWidget\s*=/.test(source));
  base.makeChildWidget = function (node, options) {
    // Most widgets are of a known kind that no variable redefines.
    const Kind = widgetClasses[node.type];
    if (Kind && !options && isCoreFactory && !this.variables[variableOf(node.type)])
      return new Kind(node, { wiki: this.wiki, parentWidget: this, document: this.document });
    const isKnown = Kind || (node.type.includes('.') && this.variables[`$${node.type}`]);
    return makeChildWidget.call(this, isKnown ? node : { ...node, type: UNKNOWN, tag: `$${node.type}` }, options);
  };

  // What is inside a widget whose plugin is missing is usually still worth reading.
  widgetClasses[UNKNOWN] = class extends engine.Widget {
    override render(...[parent, next]: Parameters<Widget['render']>): void {
      const { tag, children, text } = this.parseTreeNode;
      const hint = 'Check the spelling, or add the plugin that provides it.';
      const report = { code: 'unknown-macro', message: `No widget is named "${tag}".`, hint };
      if (children?.length || text) currentJob()?.report(this, report);
      else currentJob()?.fail(this, parent, next, `<${tag}>`, report);
      this.makeChildWidgets(text ? [{ type: 'text', text }] : children);
      this.renderChildren(parent, next);
    }
  };

  // The engine's DOM takes a style apart at every colon, which breaks the addresses in it.
  const element: DomElement = Object.getPrototypeOf(engine.$tw.fakeDocument.createElement('div'));
  const { setAttribute } = element;
  element.setAttribute = function (name, value) {
    if (name === 'style' && /url\(/i.test(value)) this.attributes.style = String(value);
    // It also refuses attributes once `innerHTML` is set.
    else if (this.isRaw) this.attributes[name] = String(value);
    else setAttribute.call(this, name, value);
  };

  adaptOtherSyntaxes(engine, host, currentJob);
  adaptTransclusion(engine, currentJob);
  adaptContentWidgets(engine, currentJob);
  addContentsWidget(engine, currentJob);
  adaptControls(engine, currentJob);
}
