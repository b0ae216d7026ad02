import { once } from 'node:events';
import { rmSync } from 'node:fs';
import type { Worker } from 'node:worker_threads';
import { forcedThreads, spareThreads, startThread } from '../threads/thread-count.ts';
import type { WriteJob, WriteReply, WriteRequest } from '../threads/write-thread.ts';
import { FileWriter, type OutputContent, type Stamp } from './file-writer.ts';
import { Parcels } from './parcels.ts';

/** Fewer files are written sooner than a thread starts. */
const FILES_BEFORE_THREAD = 300;

/** A folder in which files are finished before any of them takes its published name. */
export class Staging {
  readonly #folder: string;
  readonly #writer: FileWriter;
  readonly #threadAfter = spareThreads() === 0 ? Number.POSITIVE_INFINITY : forcedThreads() ? 0 : FILES_BEFORE_THREAD;
  #thread: Worker | undefined;
  #crash: Error | undefined;
  #parcels: Parcels | undefined;

  constructor(folder: string) {
    this.#folder = folder;
    this.#writer = new FileWriter(folder);
    rmSync(folder, { recursive: true, force: true });
  }

  write(file: string, content: OutputContent): void {
    if (this.#writer.stamps.size >= this.#threadAfter) this.#parcels ??= this.#startThread();
    if (!this.#parcels?.add(file, content)) this.#writer.write(file, content);
  }

  /** Resolves once everything is written. */
  async finish(): Promise<ReadonlyMap<string, Stamp>> {
    this.#parcels?.flush();
    const { stamps } = this.#writer;
    if (this.#thread) for (const [file, stamp] of (await this.#ask({})).stamps ?? []) stamps.set(file, stamp);
    return stamps;
  }

  /** Gives the files their published names. `existing` are the folders that `out` has, at the time of the call. */
  async moveInto(out: string, existing: ReadonlySet<string>): Promise<void> {
    if (this.#thread) await this.#ask({ moveInto: [out, existing] });
    else this.#writer.moveInto(out, existing);
  }

  async discard(): Promise<void> {
    await this.#thread?.terminate();
    rmSync(this.#folder, { recursive: true, force: true });
  }

  #startThread(): Parcels {
    const parcels = new Parcels((parcel) => this.#thread?.postMessage(parcel));
    const job: WriteJob = { folder: this.#folder, ...parcels.memory };
    this.#thread = startThread('write-thread', job).on('error', (error) => {
      this.#crash = error;
    });
    return parcels;
  }

  async #ask(request: WriteRequest): Promise<WriteReply> {
    if (this.#crash || !this.#thread) throw this.#crash;
    this.#thread.postMessage(request);
    const [reply] = (await once(this.#thread, 'message')) as [WriteReply];
    if (reply.failure) throw Object.assign(new Error(), reply.failure);
    return reply;
  }
}
