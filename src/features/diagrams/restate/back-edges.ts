interface Edge {
  readonly start: string;
  readonly end: string;
}

/** The edges that close a loop, as Mermaid finds them. The library would choose others, and start from the wrong node. */
export function backEdges(ids: readonly string[], edges: readonly Edge[]): Set<Edge> {
  const found = new Set<Edge>();
  const visits = new Map<string, 'open' | 'done'>();
  const visit = (id: string): void => {
    if (visits.has(id)) return;
    visits.set(id, 'open');
    for (const edge of edges.filter(({ start, end }) => start === id && end !== id)) {
      if (visits.get(edge.end) === 'open') found.add(edge);
      else visit(edge.end);
    }
    visits.set(id, 'done');
  };
  ids.forEach(visit);
  return found;
}
