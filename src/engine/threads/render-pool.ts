import type { Worker } from 'node:worker_threads';
import { Unpacker } from '../../incremental/packing.ts';
import type { Reads, Result } from '../../incremental/reads.ts';
import type { SiteBody } from '../../site/recipe-site.ts';
import type { RenderJob, RenderReply } from './render-thread.ts';
import { forcedThreads, spareThreads, startThread } from './thread-count.ts';

/** A thread must load and optimise its code and copy the wiki, so it needs this much work ahead to be of use. */
const MILLISECONDS_A_THREAD = 2500;
/** The characters that all copies of a wiki may hold together. */
const MOST_COPIED = 150_000_000;

/** Threads that render bodies beside the main one. One that fails only leaves its titles to the main thread. */
export class RenderPool {
  readonly #job: RenderJob;
  readonly #reads: Reads;
  readonly #onBodies: (bodies: Map<string, Result<SiteBody>>) => void;
  readonly #running = new Set<Worker>();
  #started = 0;
  #most: number | undefined;
  #wake = (): void => {};

  constructor(job: RenderJob, reads: Reads, onBodies: (bodies: Map<string, Result<SiteBody>>) => void) {
    this.#job = job;
    this.#reads = reads;
    this.#onBodies = onBodies;
  }

  /** Starts as many threads as are worth it for work that would take the main thread this long. */
  growFor(milliseconds: number): void {
    const wanted = forcedThreads() ? spareThreads() : Math.floor(milliseconds / MILLISECONDS_A_THREAD);
    if (wanted <= this.#started) return;
    this.#most ??= Math.min(
      spareThreads(),
      MOST_COPIED / this.#job.tiddlers.reduce((sum, { text }) => sum + text.length, 1),
    );
    while (this.#started + 1 <= Math.min(wanted, this.#most)) this.#start();
  }

  /** Resolves when a thread delivers or ends. `false` means that none is left. */
  async nextDelivery(): Promise<boolean> {
    if (this.#running.size === 0) return false;
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
    });
    return true;
  }

  close(): void {
    for (const worker of this.#running) void worker.removeAllListeners('message').terminate();
  }

  #start(): void {
    const worker = startThread('render-thread', this.#job);
    const unpacker = new Unpacker(this.#reads);
    this.#started++;
    this.#running.add(worker);
    worker.on('message', (reply: RenderReply | 'done') => {
      // A timer that a plugin left behind would keep the thread alive.
      if (reply === 'done') return void worker.terminate();
      unpacker.addReads(reply.reads);
      this.#onBodies(unpacker.unpack(reply.bodies));
      this.#wake();
    });
    worker.on('error', () => {});
    worker.on('exit', () => {
      this.#running.delete(worker);
      this.#wake();
    });
  }
}
