// Tidies up where a control was left out, so that a menu keeps no empty brackets, bars or doubled rules.
import { BLOCK_TAGS, plainTextOf, toHtml } from '../../../model/html.ts';
import { type Node, text } from '../../../model/nodes.ts';
import { BREAK } from '../flow.ts';

/** Stands in a flow where a control was. */
export const GAP = text('');

const holdsGap = (node: Node): boolean =>
  node === GAP || (node.kind === 'element' && !BLOCK_TAGS.has(node.tag) && node.children.some(holdsGap));

const hasTag = (node: Node | undefined, test: (tag: string) => boolean): boolean =>
  node?.kind === 'element' && test(node.tag);

function saysNothing(line: readonly Node[]): boolean {
  const html = toHtml(line);
  return !/[\p{L}\p{N}\p{So}]/u.test(plainTextOf(html)) && !/<(?!\/|(?:span|strong|em|b|i|u|su[bp]|font)\b)/.test(html);
}

/** A flow without the lines that held only controls and punctuation. */
export function closeGaps(flow: Node[]): Node[] {
  if (!flow.some(holdsGap)) return flow;
  const closed: Node[] = [];
  let line: Node[] = [];
  for (const node of [...flow, undefined]) {
    if (node && node !== BREAK && !hasTag(node, (tag) => BLOCK_TAGS.has(tag))) {
      line.push(node);
      continue;
    }
    const isDropped = line.some(holdsGap) && saysNothing(line);
    for (const part of isDropped ? [] : line) closed.push(part);
    line = [];
    const isRule = (one: Node | undefined): boolean => hasTag(one, (tag) => tag === 'hr');
    const isSpare = node === BREAK ? isDropped : isRule(node) && isRule(closed.findLast((one) => one !== BREAK));
    if (node && !isSpare) closed.push(node);
  }
  return closed;
}

/** Whether an element is among words, or is all that a cell, an item or a heading says. */
export function isInText(element: Element): boolean {
  const isWords = (node: ChildNode | null): boolean =>
    node?.nodeName === '#text' && /\p{L}/u.test(node.nodeValue ?? '');
  if (isWords(element.previousSibling) || isWords(element.nextSibling)) return true;
  const parent = element.parentElement;
  if (!parent || BLOCK_TAGS.has(parent.localName)) return /^(?:t[dh]|li|d[dt]|h[1-6])$/.test(parent?.localName ?? '');
  return isInText(parent);
}
