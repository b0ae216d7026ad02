import { toHtml } from '../../model/html.ts';
import { type ElementNode, element, type Node, rawHtml } from '../../model/nodes.ts';
import { balanceHtml } from '../../render/balance.ts';
import { hasSubstance, isBlank, setOf } from './elements.ts';

// A live wiki builds its elements one by one and may nest them in any way. A browser that reads HTML moves them about.

/** Elements that a browser reads as written only inside one of these. */
const PARENTS = new Map(
  Object.entries({
    li: 'ul ol menu',
    'dt dd': 'dl',
    'caption colgroup thead tbody tfoot': 'table',
    col: 'colgroup',
    tr: 'thead tbody tfoot',
    'td th': 'tr',
  }).flatMap(([tags, parents]) => tags.split(' ').map((tag) => [tag, setOf(parents)] as const)),
);
const TABLE_FRAME = setOf('table colgroup thead tbody tfoot tr');
const TABLE_PARTS = setOf('caption colgroup col thead tbody tfoot tr td th');
/** Elements with parsing rules of their own. */
const PECULIAR =
  setOf(`button form frame frameset image iframe listing math nobr noembed noframes noscript optgroup option
  rb rp rt rtc select template textarea title xmp foreignobject`);
const SHAPES = setOf('g path circle rect ellipse line polygon polyline defs use text tspan');

function isReadAsWritten(node: Node, parent: string): boolean {
  if (node.kind === 'text') return !TABLE_FRAME.has(parent) || isBlank(node);
  if (node.kind === 'html') return !TABLE_FRAME.has(parent) && parent !== 'a' && parent !== 'svg';
  if (node.kind === 'fragment') return node.children.every((child) => isReadAsWritten(child, parent));
  const { tag, children } = node;
  if (parent === 'svg') return SHAPES.has(tag) && children.every((child) => isReadAsWritten(child, parent));
  const isPlaced = PARENTS.get(tag)?.has(parent) ?? !TABLE_FRAME.has(parent);
  const isHeadingInHeading = /^h\d$/.test(tag) && /^h\d$/.test(parent);
  return (
    isPlaced && !isHeadingInHeading && !PECULIAR.has(tag) && children.every((child) => isReadAsWritten(child, tag))
  );
}

function holdsTablePart(node: Node): boolean {
  if (node.kind !== 'element' || node.tag === 'table') return false;
  return TABLE_PARTS.has(node.tag) || node.children.some(holdsTablePart);
}

function isHidden({ attributes }: ElementNode): boolean {
  return attributes.hidden !== undefined || /display:\s*none/.test(String(attributes.style));
}

/** Gives what a table holds the rows and cells that a live wiki's browser supplies, and keeps stray cells in their place. */
function withSoundTables(nodes: readonly Node[], parent: string): Node[] {
  const inside = (node: ElementNode, tag = node.tag): ElementNode => ({
    ...node,
    tag,
    children: withSoundTables(node.children, tag),
  });
  return nodes.flatMap((node) => {
    if (node.kind === 'fragment') return withSoundTables(node.children, parent);
    const isPart = node.kind === 'element' && TABLE_PARTS.has(node.tag);
    if (isPart && (PARENTS.get(node.tag)?.has(parent) || (node.tag === 'tr' && parent === 'table')))
      return inside(node);
    if (!TABLE_FRAME.has(parent)) {
      if (!isPart) return node.kind === 'element' ? inside(node) : node;
      const className = `tc-as-${node.tag} ${node.attributes.class ?? ''}`.trim();
      return inside({ ...node, attributes: { ...node.attributes, class: className } }, 'div');
    }
    // Sanitised rows are read as they are.
    if (node.kind === 'html' && /^\s*<(?:t[rdh]|style)\b/.test(node.html)) return node;
    if (node.kind === 'element' && !isPart && holdsTablePart(node))
      return isHidden(node) ? [] : withSoundTables(node.children, parent);
    if (!isPart && !hasSubstance([node])) return [];
    return inside(
      element(parent === 'tr' ? 'td' : parent === 'colgroup' ? 'col' : 'tr', {}, parent === 'colgroup' ? [] : node),
    );
  });
}

/** Makes blocks that a browser reads as the live wiki built them. What is still misplaced goes through an HTML parser. */
export function balanced(nodes: readonly Node[]): Node[] {
  const isSound = (node: Node): boolean => isReadAsWritten(node, 'div');
  return nodes.flatMap((node) =>
    isSound(node)
      ? node
      : withSoundTables([node], 'div').map((mended) =>
          isSound(mended) ? mended : rawHtml(balanceHtml(toHtml([mended]))),
        ),
  );
}
