import type { RenderHost } from '../../render/session.ts';
import type { TiddlyWiki } from './adapter/tiddlywiki.ts';
import type { DomElement, Widget } from './adapter/types.ts';
import { adaptContentWidgets } from './content-widgets.ts';
import { addContentsWidget } from './contents.ts';
import { adaptControls } from './controls.ts';
import type { Job } from './job.ts';
import { adaptOtherSyntaxes } from './other-syntaxes.ts';
import { adaptTransclusion } from './transclusion.ts';
import { noteUses } from './uses.ts';

const UNKNOWN = 'tidpress-unknown';

/** Sends the next call of a widget's `render` through the job, which contains its failures and tracks its trust. */
function renderInJob(widget: Widget, job: Job): void {
  const { render } = widget;
  widget.render = (parent, next) => {
    widget.render = render;
    job.render(widget, parent, next);
  };
}

/** Fits a newly started engine's widgets to a static site. Outside a job they behave as ever. */
export function adaptEngine(engine: TiddlyWiki, host: RenderHost, currentJob: () => Job | undefined): void {
  const base = engine.Widget.prototype;
  const { renderChildren, makeChildWidget, widgetClasses } = base;
  base.renderChildren = function (parent, next) {
    const job = currentJob();
    if (job) for (const child of this.children) renderInJob(child, job);
    renderChildren.call(this, parent, next);
  };

  base.makeChildWidget = function (node, options) {
    const isKnown = widgetClasses[node.type] || (node.type.includes('.') && this.variables[`$${node.type}`]);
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
  if (host.settings.sendsSource) noteUses(engine, host.wiki);
}
