import { toHtml } from '../../model/html.ts';
import { type Attributes, type Node, rawHtml, text } from '../../model/nodes.ts';
import { sanitize } from '../../render/sanitize.ts';
import { tabSet } from '../../render/widgets.ts';
import type { DomElement } from './adapter/types.ts';
import { publishData } from './data-urls.ts';
import { elementNodes, markupNode } from './elements.ts';
import type { Job, Marked } from './job.ts';
import { fitCss, withPublishedFiles } from './stylesheet.ts';

/** Makes nodes, and sanitises them if untrusted content went into them, unless an element around them does that. */
export function guarded(job: Job, isTainted: boolean | undefined, make: () => Node[]): Node[] {
  const { recorder, scope } = job;
  if (!isTainted || recorder.tainted) return make();
  recorder.tainted = true;
  try {
    return [rawHtml(sanitize(toHtml(make()), scope.session.settings.sanitize))];
  } finally {
    recorder.tainted = false;
  }
}

/** The nodes for what is inside an element of TW5's DOM. */
export function contentOf(job: Job, element: DomElement): Node[] {
  const nodes = element.isRaw ? [markupNode(job.scope, String(element.rawHTML ?? ''))] : [];
  for (const child of element.children as Marked[]) {
    if (child.nodeType === 3) nodes.push(text(child.textContent));
    else
      for (const node of guarded(job, child.isTainted, child.toNodes ?? (() => nodesOf(job, child)))) nodes.push(node);
  }
  return nodes;
}

export function attributesOf(job: Job, element: DomElement): Attributes {
  const { convertPropertyNameToStyleName } = job.engine.$tw.utils;
  const attributes = { ...element.attributes };
  let style = element.attributes.style?.trim().replace(/(?<=[^;])$/, ';') ?? '';
  for (const name in element._style) {
    const value = element._style[name];
    if (value) style += `${name.startsWith('--') ? name : convertPropertyNameToStyleName(name)}:${value};`;
  }
  if (style.includes('url(') && job.isTrusted) style = withPublishedFiles(style, job.scope);
  if (style || 'style' in attributes) attributes.style = style || undefined;
  return attributes;
}

/** The nodes for an element and its content, leaving aside any `toNodes` of its own. */
export function nodesOf(job: Job, element: DomElement): Node[] {
  const tag = String(element.tag).toLowerCase();
  if (tag === 'tidpress-tabs') return tabs(job, element);
  if (tag === 'style') return style(job, element);
  // TW5 disarms a script by renaming it, and its theme then hides it.
  if (tag === 'safe-script') return [];
  const attributes = tag === 'img' ? imageAttributes(job, element) : attributesOf(job, element);
  return elementNodes(job.scope, /^[a-z][a-z\d-]*$/.test(tag) ? tag : 'span', attributes, contentOf(job, element));
}

function imageAttributes(job: Job, image: DomElement): Attributes {
  const { src, alt, title } = image.attributes;
  const published = src && job.isTrusted ? publishData(job.scope, String(src), 'image') : src;
  return { ...attributesOf(job, image), src: published, alt: alt ?? title ?? '' };
}

export function holdsTaint(node: Marked): boolean {
  return Boolean(node.isTainted) || (node.nodeType === 1 && node.children.some(holdsTaint));
}

function style(job: Job, element: DomElement): Node[] {
  if (holdsTaint(element)) return [];
  const fitted = fitCss(element.isRaw ? String(element.rawHTML) : element.textContent);
  const css = job.isTrusted ? withPublishedFiles(fitted, job.scope) : fitted;
  return css ? [rawHtml(`<style>${css.replaceAll('<', '\\3c ')}</style>`)] : [];
}

function tabs(job: Job, element: DomElement): Node[] {
  const panels = (element.children as Marked[]).flatMap((tab) => {
    if (tab.nodeType !== 1 || tab.tag !== 'tidpress-tab') return [];
    const [label, content] = (tab.children as Marked[]).map((part) =>
      part.nodeType === 1 ? guarded(job, tab.isTainted || part.isTainted, () => contentOf(job, part)) : [],
    );
    const { name, tooltip } = tab.attributes;
    return { label, content, tooltip, open: name === element.attributes.selected };
  });
  return panels.length > 0 ? [tabSet(job.scope, panels)] : [];
}
