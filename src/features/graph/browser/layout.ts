import { forceLink, forceManyBody, forceSimulation, forceX, forceY, type SimulationNodeDatum } from 'd3-force';
import { edgesOf } from './data.ts';

export interface LayoutStep {
  /** The x and y of each note in turn. */
  readonly places: Float32Array;
  readonly isLast: boolean;
}

/** A larger graph is laid out in fewer and rougher steps. */
const LARGE = 1500;
const MILLISECONDS_BETWEEN_REPORTS = 400;

/** Pulls linked notes together and pushes all apart, until they settle. It is slow, and meant for a worker. */
export function layOut(neighbours: readonly (readonly number[])[], report: (step: LayoutStep) => void): void {
  const isLarge = neighbours.length > LARGE;
  const steps = isLarge ? 100 : 300;
  const nodes = neighbours.map((): SimulationNodeDatum => ({}));
  const links = edgesOf(neighbours).map(([source, target]) => ({ source, target }));
  // With no link to hold it, a note would drift far from the rest.
  const pull = (strength: number) => (_: unknown, note: number) => (neighbours[note]?.length ? strength : strength * 2);
  const simulation = forceSimulation(nodes)
    .stop()
    .velocityDecay(isLarge ? 0.15 : 0.4)
    .alphaDecay(1 - 0.005 ** (1 / steps))
    .force('links', forceLink(links).distance(50))
    .force(
      'apart',
      forceManyBody()
        .strength(-160)
        .theta(isLarge ? 1.6 : 0.9),
    )
    .force('x', forceX().strength(pull(0.06)))
    .force('y', forceY().strength(pull(0.08)));
  let reportedAt = performance.now();
  for (let step = 1; step <= steps; step++) {
    simulation.tick();
    if (step < steps && performance.now() - reportedAt < MILLISECONDS_BETWEEN_REPORTS) continue;
    report({ places: Float32Array.from(nodes.flatMap(({ x = 0, y = 0 }) => [x, y])), isLast: step === steps });
    reportedAt = performance.now();
  }
}
