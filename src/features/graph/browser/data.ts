/** One way to colour the notes. */
export interface Grouping {
  readonly names: readonly string[];
  /** For each note, its place among `names`, or -1. */
  readonly of: readonly number[];
}

/** The content of `pages/graph.json`. Each list has an item for each note. */
export interface GraphData {
  readonly titles: readonly string[];
  /** From the home page. */
  readonly paths: readonly string[];
  /** The notes that each leads to. */
  readonly links: readonly (readonly number[])[];
  readonly tag: Grouping;
  readonly branch: Grouping;
}

export type Edge = readonly [number, number];

/** The notes that each note is joined to, in either direction. */
export function neighboursIn({ links }: Pick<GraphData, 'links'>): number[][] {
  const neighbours = links.map((targets) => new Set(targets));
  for (const [note, targets] of links.entries()) for (const target of targets) neighbours[target]?.add(note);
  return neighbours.map((set) => [...set]);
}

export function edgesOf(neighbours: readonly (readonly number[])[]): Edge[] {
  return neighbours.flatMap((others, note) =>
    others.filter((other) => other > note).map((other): Edge => [note, other]),
  );
}
