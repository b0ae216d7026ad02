import { backEdges } from './back-edges.ts';
import { label, nameOf, supported } from './labels.ts';

export interface Vertex {
  readonly id: string;
  readonly text: string;
  readonly type?: string;
  readonly classes: readonly string[];
  readonly link?: string;
  readonly icon?: string;
  readonly img?: string;
}

type Edge = Readonly<Record<'start' | 'end' | 'type' | 'stroke' | 'text', string>>;

interface Subgraph {
  readonly id: string;
  readonly title: string;
  readonly nodes: readonly string[];
  readonly dir?: string;
}

export interface Flowchart {
  getDirection(): string | undefined;
  getVertices(): ReadonlyMap<string, Vertex>;
  getEdges(): readonly Edge[];
  getSubGraphs(): readonly Subgraph[];
}

/** About where Mermaid wraps a label. */
export const LABEL_WIDTH = 28;

const SHAPES: Readonly<Record<string, string>> = {
  square: '[…]',
  round: '(…)',
  stadium: '([…])',
  subroutine: '[[…]]',
  cylinder: '[(…)]',
  circle: '((…))',
  doublecircle: '(((…)))',
  diamond: '{…}',
  hexagon: '{{…}}',
  odd: '>…]',
  trapezoid: '[/…\\]',
  inv_trapezoid: '[\\…/]',
};

const ARROWS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  arrow_open: { normal: '---', dotted: '-.-', thick: '===' },
  arrow_point: { normal: '-->', dotted: '-.->', thick: '==>' },
  reversed_arrow_point: { normal: '<---', dotted: '<-.-', thick: '<===' },
  double_arrow_point: { normal: '<-->', dotted: '<-.->', thick: '<==>' },
};

/** The same arrow, written from its head. */
function reversed({ start, end, type, ...rest }: Edge): Edge {
  return { ...rest, start: end, end: start, type: type === 'arrow_point' ? 'reversed_arrow_point' : type };
}

export function flowchart(db: Flowchart): string[] {
  const [vertices, subgraphs] = [db.getVertices(), db.getSubGraphs()];
  const ids = [...vertices.keys()];
  // The library loses arrows that end at a subgraph, and those that cross one with a direction of its own.
  supported(subgraphs.every(({ id, dir, nodes }) => !vertices.has(id) && !dir && nodes.length > 0));

  const declare = (id: string): string[] => {
    const at = subgraphs.findIndex((subgraph) => subgraph.id === id);
    const subgraph = subgraphs[at];
    if (subgraph) return [`subgraph s${at} [${label(subgraph.title)}]`, ...subgraph.nodes.flatMap(declare), 'end'];
    const { text, type = 'square', icon, img } = supported(vertices.get(id));
    const shape = supported(!icon && !img && SHAPES[type]);
    return [nameOf(id, ids) + shape.replace('…', () => label(text, LABEL_WIDTH))];
  };
  const nested = new Set(subgraphs.flatMap(({ nodes }) => nodes));
  const outermost = [...ids, ...subgraphs.map(({ id }) => id)].filter((id) => !nested.has(id));
  const loops = backEdges(ids, db.getEdges());
  // It joins the lines of arrows without labels, which would hide the head of one that runs the other way.
  const bare = db.getEdges().flatMap((edge) => (edge.text.trim() ? [] : loops.has(edge) ? reversed(edge) : edge));
  supported(bare.every((a) => bare.every((b) => a.type === b.type || (a.start !== b.start && a.end !== b.end))));
  const edges = db.getEdges().map((edge) => {
    const { start, end, type, stroke, text } = loops.has(edge) ? reversed(edge) : edge;
    const arrow = supported(ARROWS[type]?.[stroke]) + (text.trim() && `|${label(text, LABEL_WIDTH)}|`);
    return `${nameOf(start, ids)} ${arrow} ${nameOf(end, ids)}`;
  });
  return [`flowchart ${db.getDirection() ?? 'TB'}`, ...outermost.flatMap(declare), ...edges];
}
