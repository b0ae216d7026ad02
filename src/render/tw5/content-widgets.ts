import { isBinaryType } from '../../model/content-types.ts';
import { element, type Node } from '../../model/nodes.ts';
import type { TiddlyWiki } from '../../tw5/tiddlywiki.ts';
import type { DomElement, DomNode, Fields, Widget } from '../../tw5/types.ts';
import { codeBlock } from '../highlight.ts';
import { mediaUrl } from '../references.ts';
import { publishData } from './data-urls.ts';
import { contentOf } from './dom.ts';
import { elementNodes } from './elements.ts';
import type { Job, Marked } from './job.ts';

interface LinkWidget extends Widget {
  readonly to?: string;
  renderLink(parent: DomElement, next: DomNode | null): void;
}

export function codeNodes(code: string | undefined, language: string | undefined): Node[] {
  // Where a tiddler is shown as code, its language is given as a MIME type.
  const name = language?.trim().replace(/^.*[/+](?:x-|vnd\.)?/, '');
  return [codeBlock(String(code ?? '').replaceAll('\r', ''), name && name !== 'plain' ? name : undefined)];
}

function imageUrl(job: Job, widget: Widget, source: string): { src: string; type?: string } {
  const { scope, engine, recorder } = job;
  if (source.startsWith('data:')) return { src: job.isTrusted ? publishData(scope, source, 'image') : source };
  const own = widget.wiki === engine.wiki ? scope.wiki.get(source) : undefined;
  if (own && (own.role === 'attachment' || !own.text)) {
    // An untrusted tiddler chooses its own `_canonical_uri`.
    recorder.fields(source);
    return { src: mediaUrl(scope.wiki, own, source), type: own.type };
  }
  const { type, text, _canonical_uri: uri }: Fields = widget.wiki.getTiddler(source)?.fields ?? {};
  if (typeof type !== 'string' || !type.startsWith('image/'))
    return { src: mediaUrl(scope.wiki, scope.tiddler, source) };
  if (typeof text !== 'string' || !text) return { src: String(uri ?? source) };
  const data = isBinaryType(type)
    ? `data:${type};base64,${text}`
    : `data:${type},${encodeURIComponent(text.toWellFormed())}`;
  return { src: job.isTrusted ? publishData(scope, data, source.replace(/^.*\/|\.\w+$/g, '')) : data };
}

/** Has links, images and code made the way they are in every other syntax. */
export function adaptContentWidgets(engine: TiddlyWiki, currentJob: () => Job | undefined): void {
  const link = engine.prototypeOf<LinkWidget>('link');
  const { renderLink } = link;
  link.renderLink = function (parent, next) {
    const job = currentJob();
    if (!job) return renderLink.call(this, parent, next);
    // A wiki inside the wiki has no pages.
    const target = this.to && this.wiki === engine.wiki ? job.scope.link(this.to).attributes : {};
    if (!job.isInPage(parent) || this.wiki !== engine.wiki) {
      // `$wikify` and test cases look at the markup, and expect the engine's own.
      renderLink.call(this, parent, next);
      const [made] = this.domNodes as Marked[];
      if (made?.nodeType === 1) made.toNodes = () => elementNodes(job.scope, 'a', target, contentOf(job, made));
      return;
    }
    const node = this.document.createElement('a');
    const tooltip = this.getAttribute('tooltip') || this.getVariable('tv-wikilink-tooltip');
    const options = {
      parseAsInline: true,
      variables: { currentTiddler: this.to, 'tv-wikilinks': 'no' },
      parentWidget: this,
    };
    const title = tooltip && this.wiki.renderText('text/plain', 'text/vnd.tiddlywiki', tooltip, options);
    const className = (this.getAttribute('overrideClass') ?? this.getAttribute('class'))?.trim();
    for (const prefix of ['data-', 'aria-']) this.assignAttributes(node, { sourcePrefix: prefix, destPrefix: prefix });
    Object.assign(node.attributes, target, className && { class: className }, title && { title });
    parent.insertBefore(node, next);
    this.domNodes.push(node);
    this.renderChildren(node, null);
  };

  replaceRender(engine.prototypeOf('codeblock'), currentJob, (widget) =>
    codeNodes(widget.getAttribute('code'), widget.getAttribute('language')),
  );

  replaceRender(engine.prototypeOf('image'), currentJob, (widget, job) => {
    const { source = '', alt, tooltip, class: className, width, height, usemap, loading } = widget.attributes;
    if (!source) return [];
    const { src, type } = imageUrl(job, widget, source);
    const data = Object.entries(widget.attributes).filter(([name]) => name.startsWith('data-'));
    const given = Object.entries({ class: className, title: tooltip, width, height, usemap, loading });
    const attributes = Object.fromEntries([...given, ...data].filter(([, value]) => value));
    if (type === 'application/pdf') return [element('embed', { src, type, ...attributes })];
    return [element('img', { src, alt: alt ?? tooltip ?? '', ...attributes })];
  });
}

function replaceRender(
  prototype: Widget,
  currentJob: () => Job | undefined,
  make: (widget: Widget, job: Job) => Node[],
): void {
  const { render } = prototype;
  prototype.render = function (parent, next) {
    const job = currentJob();
    if (!job) return render.call(this, parent, next);
    if (this.wiki !== job.engine.wiki) {
      render.call(this, parent, next);
      const nodes = make(this, job);
      for (const made of this.domNodes as Marked[]) made.toNodes = () => nodes;
      return;
    }
    this.parentDomNode = parent;
    this.computeAttributes();
    job.place(make(this, job), parent, next);
  };
}
