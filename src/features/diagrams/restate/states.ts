import { backEdges } from './back-edges.ts';
import { LABEL_WIDTH } from './flowchart.ts';
import { label, nameOf, supported } from './labels.ts';

export interface States {
  getData(): {
    readonly direction: string;
    readonly nodes: readonly { id: string; shape: string; label: string | string[] }[];
    readonly edges: readonly { start: string; end: string; label?: string }[];
  };
}

export function states(db: States): string[] {
  const { direction, nodes, edges } = db.getData();
  const ids = nodes.map(({ id }) => id);
  supported(backEdges(ids, edges).size === 0);
  const terminals = new Set(nodes.filter(({ shape }) => /^state(?:Start|End)$/.test(shape)).map(({ id }) => id));
  const nameOfState = (id: string): string => (terminals.has(id) ? '[*]' : nameOf(id, ids));
  const declarations = nodes
    .filter(({ id }) => !terminals.has(id))
    .map(({ id, shape, label: text }) => {
      const words = supported(shape === 'rect' && typeof text === 'string' && text);
      return `state "${label(words, LABEL_WIDTH)}" as ${nameOfState(id)}`;
    });
  const transitions = edges.map(
    ({ start, end, label: text }) =>
      `${nameOfState(start)} --> ${nameOfState(end)}${text ? ` : ${label(text, LABEL_WIDTH)}` : ''}`,
  );
  return ['stateDiagram-v2', `direction ${direction}`, ...declarations, ...transitions];
}
