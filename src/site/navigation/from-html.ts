import type { DefaultTreeAdapterTypes } from 'parse5';
import { lazyPackage } from '../../model/lazy.ts';
import type { OutlineItem } from './outline.ts';

type HtmlNode = DefaultTreeAdapterTypes.ChildNode;
type HtmlElement = DefaultTreeAdapterTypes.Element;

const parse5 = lazyPackage<typeof import('parse5')>('parse5');

const UNREAD = /^(?:script|style|svg|template|button|select|textarea)$/;

/** In letters. Links after no more than a label, such as "See also:", are entries. */
const LONGEST_LEAD_IN = 20;

const attributeOf = ({ attrs }: HtmlElement, name: string): string | undefined =>
  attrs.find((attribute) => attribute.name === name)?.value;

const isShown = (node: HtmlNode): node is HtmlElement =>
  'tagName' in node &&
  !UNREAD.test(node.tagName) &&
  !node.attrs.some(({ name }) => /^(?:hidden|data-pagefind-ignore)$/.test(name));

const isContents = (node: HtmlElement): boolean =>
  /\btc-(?:toc|table-of-contents)\b/.test(attributeOf(node, 'class') ?? '');

const isHeadedPanel = (node: HtmlElement): boolean => /\btc-headed-panel\b/.test(attributeOf(node, 'class') ?? '');

function wordsOf(nodes: readonly HtmlNode[]): string {
  const words = nodes.map((node) => ('value' in node ? node.value : isShown(node) ? wordsOf(node.childNodes) : ''));
  return words.join('');
}

const labelOf = (nodes: readonly HtmlNode[]): string | undefined =>
  wordsOf(nodes).replace(/\s+/g, ' ').trim() || undefined;

function linksIn(nodes: readonly HtmlNode[]): OutlineItem[] {
  return nodes.filter(isShown).flatMap((node) => {
    if (node.tagName !== 'a') return linksIn(node.childNodes);
    const [label, url] = [labelOf(node.childNodes), attributeOf(node, 'href')];
    const title = attributeOf(node, 'data-tag') === undefined ? attributeOf(node, 'data-tiddler') : undefined;
    // A link that only repeats the title leaves the label to the page's display title.
    if (title !== undefined) return { title, label: label === title ? undefined : label };
    return label && url && !url.startsWith('#') ? { label, url } : [];
  });
}

/** Splits an entry's markup into its own line and the lists or panels below it. */
function split(nodes: readonly HtmlNode[], line: HtmlNode[], below: HtmlNode[]): void {
  const holdsBranch = (node: HtmlNode): node is HtmlElement =>
    isShown(node) && (/^(?:[uod]l|details)$/.test(node.tagName) || node.childNodes.some(holdsBranch));
  for (const node of nodes) {
    if (!holdsBranch(node)) line.push(node);
    else if (node.tagName === 'details') {
      for (const part of node.childNodes) (part.nodeName === 'summary' ? line : below).push(part);
    } else if (/^[uod]l$/.test(node.tagName)) below.push(node);
    else split(node.childNodes, line, below);
  }
}

/** The first link of a line holds what is below it. A line with no link is a section. */
function entriesOf(line: readonly HtmlNode[], children: OutlineItem[]): OutlineItem[] {
  const [first = { label: labelOf(line) }, ...others] = linksIn(line);
  // An icon and its words are often two links to one page.
  const isSame = ({ title, url }: OutlineItem): boolean => title === first.title && url === first.url;
  const label = first.label ?? others.find(isSame)?.label;
  return [{ ...first, label, children }, ...others.filter((other) => !isSame(other))];
}

/** Headings, terms and paragraphs in bold begin a section. A lower rank holds a higher. */
function rankOf({ tagName, childNodes }: HtmlElement): number | undefined {
  if (/^h[1-6]$/.test(tagName)) return Number(tagName[1]);
  if (tagName === 'dt') return 8;
  const [only, ...rest] = tagName === 'p' ? childNodes.filter((node) => labelOf([node])) : [];
  return only && rest.length === 0 && /^(?:strong|b)$/.test(only.nodeName) ? 7 : undefined;
}

/** Whether it is a panel that opens by a bare arrow or the like, and so has no name of its own. */
function isUnnamedPanel(node: HtmlElement): boolean {
  const { tagName, childNodes } = node;
  const summary = childNodes.filter(({ nodeName }) => nodeName === 'summary');
  const isNamed = linksIn(summary).length > 0 || /[\p{L}\p{N}]/u.test(labelOf(summary) ?? '');
  return (tagName === 'details' && !isNamed) || isHeadedPanel(node);
}

/** An arrow that stands before its link holds what belongs below that link. */
function inReadingOrder(nodes: readonly HtmlElement[]): HtmlElement[] {
  if (!nodes.some(({ tagName }) => tagName === 'details')) return [...nodes];
  const link = nodes.findIndex((node) => !isUnnamedPanel(node) && linksIn([node]).length > 0);
  const isArrow = (node: HtmlElement, at: number): boolean =>
    at < link && node.tagName === 'details' && isUnnamedPanel(node);
  const ahead = nodes.slice(0, link + 1);
  return [...ahead.filter((node, at) => !isArrow(node, at)), ...ahead.filter(isArrow), ...nodes.slice(link + 1)];
}

/** Whether a link is in the middle of running text, as in a word about the author above the contents. */
function isInProse(link: HtmlElement): boolean {
  const siblings = link.parentNode?.childNodes ?? [];
  const before = siblings.slice(0, siblings.indexOf(link));
  const line = before.slice(before.findLastIndex(({ nodeName }) => nodeName === 'br') + 1);
  const opening = line.find((node) => /\p{L}/u.test(wordsOf([node])));
  if (opening?.nodeName !== '#text') return false;
  const around = [...line, siblings[before.length + 1]].flatMap((node) => (node && 'value' in node ? node.value : []));
  return (around.join('').match(/\p{L}/gu)?.length ?? 0) > LONGEST_LEAD_IN;
}

function itemsIn(nodes: readonly HtmlNode[]): OutlineItem[] {
  const top: OutlineItem[] = [];
  let sections: { rank: number; items: OutlineItem[] }[] = [];
  const current = (): OutlineItem[] => sections.at(-1)?.items ?? top;
  const add = (items: readonly OutlineItem[]): unknown => current().push(...items);
  function addBelowLast(items: readonly OutlineItem[]): void {
    const last = current().pop();
    add(last ? [{ ...last, children: [...(last.children ?? []), ...items] }] : items);
  }
  function visit(node: HtmlElement): void {
    const { tagName: tag, childNodes, parentNode } = node;
    const rank = rankOf(node);
    const isListInList = /^[uo]l$/.test(tag) && /^[uo]l$/.test(parentNode?.nodeName ?? '');
    // A heading names the table of contents right under it, but not one that follows its own links.
    if (isContents(node) && current().length > 0) sections = [];
    if (tag === 'hr') sections = [];
    else if (isListInList || isUnnamedPanel(node)) addBelowLast(itemsIn(childNodes));
    else if (rank !== undefined) {
      const items: OutlineItem[] = [];
      sections = sections.filter((section) => section.rank < rank);
      add(entriesOf(childNodes, items));
      sections.push({ rank, items });
    } else if (tag === 'li' || tag === 'details') {
      const [line, below]: [HtmlNode[], HtmlNode[]] = [[], []];
      split(tag === 'li' ? childNodes : [node], line, below);
      add(entriesOf(line, itemsIn(below)));
    } else if (tag === 'a') add(isInProse(node) ? [] : linksIn([node]));
    else for (const child of inReadingOrder(childNodes.filter(isShown))) visit(child);
  }
  for (const node of nodes.filter(isShown)) visit(node);
  return top;
}

/** The tree that a rendered menu or table of contents shows: its links, nested by lists, headings and sections. */
export function outlineOfHtml(html: string): OutlineItem[] {
  return itemsIn(parse5().parseFragment(html).childNodes);
}
