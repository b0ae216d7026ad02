import type { Reads, Result } from '../../incremental/reads.ts';
import type { Renderer } from '../../render/renderer.ts';
import { type SiteBody, toSiteBody } from '../../site/recipe-site.ts';

/** Titles to render, from which every thread takes the next. Plain data that threads can share. */
export interface TitleQueue {
  readonly titles: readonly string[];
  readonly next: Int32Array;
}

export function queueOf(titles: readonly string[]): TitleQueue {
  return { titles, next: new Int32Array(new SharedArrayBuffer(4)) };
}

export function countLeft({ titles, next }: TitleQueue): number {
  return Math.max(0, titles.length - Atomics.load(next, 0));
}

/** Renders from the queue for a moment. */
export function renderFrom(
  { titles, next }: TitleQueue,
  renderer: Renderer,
  reads: Reads,
): [string, Result<SiteBody>][] {
  const bodies = renderer.renderSome(() => titles[Atomics.add(next, 0, 1)]);
  return Array.from(bodies, ([title, body]) => [
    title,
    reads.record({ value: toSiteBody(body.value), reads: body.reads }),
  ]);
}
