// Classic has no paragraphs, and lets any markup hold any other. Its output is first a "flow": text, inline elements,
// line breaks and blocks, side by side. This module turns a flow into valid HTML.
import { BLOCK_TAGS, plainTextOf, toHtml } from '../../model/html.ts';
import type { Attributes, ElementNode, FragmentNode, Node } from '../../model/nodes.ts';

const NO_ATTRIBUTES: Attributes = {};
/** A longer flow is passed on as one node, so that each level of transclusion need not look through it again. */
const SHORT_FLOW = 32;

/** Like `element`, for a tag that is known to be valid and children that are already nodes. */
export function make(tag: string, children: readonly Node[], attributes = NO_ATTRIBUTES): ElementNode {
  return { kind: 'element', tag, attributes, children };
}

/** Two of these in a row end a paragraph. */
export const BREAK = make('br', []);

/**
 * A flow, perhaps inside a span, that is not yet split into paragraphs: its first and last words may continue the
 * paragraphs around it. To all other code it is finished HTML.
 */
class Unsettled implements FragmentNode {
  readonly kind = 'fragment';
  readonly flow: readonly Node[];
  readonly span: Attributes | undefined;
  #children: Node[] | undefined;

  constructor(flow: readonly Node[], span?: Attributes) {
    this.flow = flow;
    this.span = span;
  }

  get children(): Node[] {
    if (!this.#children) {
      const blocks = toParagraphs(this.span ? [this] : this.flow);
      const [only] = blocks;
      this.#children =
        blocks.length === 1 && only?.kind === 'element' && only.tag === 'p' ? [...only.children] : blocks;
    }
    return this.#children;
  }

  get text(): string {
    return plainTextOf(toHtml(this.children));
  }
}

/** Markup from elsewhere that holds a block, so that no `<p>` may enclose it. */
class Foreign implements FragmentNode {
  readonly kind = 'fragment';
  readonly text = '';
  readonly children: readonly Node[];
  /** False when it starts or ends with inline content, which the words next to it continue. */
  readonly isBlock: boolean;

  constructor(node: Node, isBlock: boolean) {
    this.children = [node];
    this.isBlock = isBlock;
  }
}

const BLOCK_NAME = `(?:${[...BLOCK_TAGS].join('|')})(?=[\\s/>])`;
const HOLDS_BLOCK = new RegExp(`<(?:${BLOCK_NAME}|style\\b)`, 'i');
const STARTS_WITH_BLOCK = new RegExp(`^\\s*<${BLOCK_NAME}`, 'i');
const ENDS_WITH_BLOCK = new RegExp(`^</?${BLOCK_NAME}[^>]*>\\s*$`, 'i');

function holdsBlock(node: Node): boolean {
  if (node.kind === 'text') return false;
  if (node.kind === 'html') return HOLDS_BLOCK.test(node.html);
  return (node.kind === 'element' && BLOCK_TAGS.has(node.tag)) || node.children.some(holdsBlock);
}

function isBlock(node: Node): boolean {
  return node.kind === 'element' ? BLOCK_TAGS.has(node.tag) : node instanceof Foreign && node.isBlock;
}

function isForeign(node: Node): boolean {
  return node instanceof Foreign;
}

function isBlank(node: Node): boolean {
  return node.kind === 'text' && !/[^ \t\n\r\f]/.test(node.text);
}

/** Adds to a flow the nodes that a macro or another syntax made. */
export function adopt(nodes: readonly Node[], flow: Node[] = []): Node[] {
  for (const node of nodes) {
    if (node instanceof Unsettled && !node.span) for (const part of node.flow) flow.push(part);
    else if (node instanceof Unsettled || node instanceof Foreign || isBlock(node)) flow.push(node);
    else if (node.kind === 'fragment') adopt(node.children, flow);
    else if (!holdsBlock(node)) flow.push(node);
    else flow.push(new Foreign(node, node.kind === 'html' && hasBlockEnds(node.html)));
  }
  return flow;
}

function hasBlockEnds(html: string): boolean {
  return STARTS_WITH_BLOCK.test(html) && ENDS_WITH_BLOCK.test(html.slice(html.lastIndexOf('<')));
}

/** Whether a flow can stand inside one paragraph. */
export function isPhrase(flow: readonly Node[]): boolean {
  let isAfterBreak = false;
  for (const node of flow) {
    if (node.kind === 'fragment' || isBlock(node) || (node === BREAK && isAfterBreak)) return false;
    isAfterBreak = node === BREAK || (isAfterBreak && isBlank(node));
  }
  return true;
}

/** A flow for use within a line: a single paragraph comes without its `<p>`. */
export function toInline(flow: Node[]): Node[] {
  return flow.length <= SHORT_FLOW && isPhrase(flow) && !flow.includes(BREAK) ? flow : [new Unsettled(flow)];
}

/** A span around a flow. It becomes a `div` where it holds blocks. */
export function toSpan(flow: readonly Node[], attributes: Attributes): Node {
  return isPhrase(flow) ? make('span', flow, attributes) : new Unsettled(flow, attributes);
}

/** Applies a character format to a flow with blocks, by putting the element inside each of them. */
export function formatEach(tag: string, flow: readonly Node[], formatted: Node[] = []): Node[] {
  let run: Node[] = [];
  const endRun = (): void => {
    if (run.every(isBlank)) for (const node of run) formatted.push(node);
    else formatted.push(make(tag, run));
    run = [];
  };
  for (const node of flow) {
    if (node !== BREAK && node.kind !== 'fragment' && !isBlock(node)) {
      run.push(node);
      continue;
    }
    endRun();
    if (node instanceof Unsettled) formatted.push(new Unsettled(formatEach(tag, node.flow), node.span));
    else if (node instanceof Foreign) formatted.push(new Foreign(make(tag, node.children), node.isBlock));
    else if (node.kind !== 'element' || node === BREAK || node.tag === 'pre') formatted.push(node);
    else formatted.push({ ...node, children: formatEach(tag, node.children) });
  }
  endRun();
  return formatted;
}

/** How many nodes from an offset, going one way, come before a block or a paragraph's end. */
function phraseLength(flow: readonly Node[], from: number, step: 1 | -1): number {
  let length = 0;
  let breaks = 0;
  for (let at = from, node = flow[at]; node && breaks < 2 && !isBlock(node); at += step, node = flow[at]) {
    if (node === BREAK) breaks++;
    else if (!isBlank(node)) {
      breaks = 0;
      length = Math.abs(at - from) + 1;
      if (node instanceof Unsettled) break;
    }
  }
  return length;
}

/** Makes a `div` of each span with blocks. Its first and last words stay in the paragraphs that they continue. */
function settleSpans(flow: readonly Node[], isWhole: boolean): readonly Node[] {
  if (!flow.some((node) => node instanceof Unsettled)) return flow;
  const settled: Node[] = [];
  flow.forEach((node, at) => {
    if (!(node instanceof Unsettled)) {
      settled.push(node);
      return;
    }
    const inner = settleSpans(node.flow, false);
    const lead = isWhole && phraseLength(flow, at - 1, -1) === 0 ? 0 : phraseLength(inner, 0, 1);
    const tail = isWhole && phraseLength(flow, at + 1, 1) === 0 ? 0 : phraseLength(inner, inner.length - 1, -1);
    const end = Math.max(lead, inner.length - tail);
    const addWords = (words: readonly Node[]): void => {
      const span = make('span', words, node.span);
      if (words.length > 0) settled.push(words.some(isForeign) ? new Foreign(span, false) : span);
    };
    addWords(inner.slice(0, lead));
    const blocks = toParagraphs(inner.slice(lead, end));
    if (blocks.length > 0) settled.push(make('div', blocks, node.span));
    else settled.push(BREAK, BREAK);
    addWords(inner.slice(end));
  });
  return settled;
}

/** Splits a flow into blocks and, as arrays, the paragraphs between them. */
function split(flow: readonly Node[]): (Node | Node[])[] {
  const parts: (Node | Node[])[] = [];
  let paragraph: Node[] | undefined;
  let breaks = 0;
  for (const node of settleSpans(flow, true)) {
    if (node === BREAK) breaks++;
    else if (isBlock(node)) {
      parts.push(node);
      paragraph = undefined;
    } else if (paragraph && breaks === 0) paragraph.push(node);
    else if (!isBlank(node)) {
      if (paragraph && breaks === 1) paragraph.push(BREAK, node);
      else {
        paragraph = [node];
        parts.push(paragraph);
      }
      breaks = 0;
    }
  }
  return parts;
}

function toBlock(part: Node | Node[]): Node {
  if (!Array.isArray(part)) return part;
  return make(part.some(isForeign) ? 'div' : 'p', part);
}

export function toParagraphs(flow: readonly Node[]): Node[] {
  return split(flow).map(toBlock);
}

/** The content of an item or a cell, which has `<p>` only where two paragraphs meet. */
export function toCompact(flow: readonly Node[]): readonly Node[] {
  if (flow[0] !== BREAK && flow.at(-1) !== BREAK && isPhrase(flow)) return flow;
  const parts = split(flow);
  const hasNeighbours = parts.some((part, at) => Array.isArray(part) && Array.isArray(parts[at + 1]));
  return hasNeighbours ? parts.map(toBlock) : parts.flat();
}

/** Adds a heading to a flow, and after it any blocks that its text ran on into. */
export function addHeading(tag: string, content: readonly Node[], flow: Node[]): void {
  const settled = settleSpans(content, false);
  const end = settled.findIndex(isBlock);
  flow.push(make(tag, end === -1 ? settled : settled.slice(0, end)));
  if (end !== -1) for (let at = end; at < settled.length; at++) flow.push(settled[at] as Node);
}
