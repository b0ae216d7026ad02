import { setTimeout as sleep } from 'node:timers/promises';
import type { Engine } from '../engine/engine.ts';
import { diagnosticsOf } from '../engine/outcome.ts';
import type { Diagnostic } from '../model/diagnostics.ts';

/** The work starts only when saves pause, since the next one would throw it away. */
const DELAY = 250;

/** Brings the plugins' folders, such as the search index, up to the pages on disk, between builds. */
export class BackgroundFolders {
  readonly #report: (diagnostics: readonly Diagnostic[]) => void;
  /** The engine that wrote the pages on disk. After a change of config, the newest one may not have yet. */
  #engine: Engine | undefined;
  #stop = new AbortController();
  #writing: Promise<unknown> | undefined;

  constructor(report: (diagnostics: readonly Diagnostic[]) => void) {
    this.#report = report;
  }

  /** Call after every build, since one that fails has interrupted the work too. */
  resume(latest: Engine | undefined): void {
    if (latest?.hasPublished) this.#engine = latest;
    void this.#make(DELAY);
  }

  /** Resolves once the output folder is free. */
  async pause(): Promise<void> {
    this.#stop.abort();
    await this.#writing;
  }

  /** Resolves once the folders match the pages. */
  async finish(): Promise<void> {
    // Ctrl-C reaches Pagefind's process too, so what is under way starts again.
    await this.pause();
    await this.#make(0);
  }

  async #make(delay: number): Promise<void> {
    const engine = this.#engine;
    if (!engine?.hasPendingFolders) return;
    this.#stop = new AbortController();
    const { signal } = this.#stop;
    try {
      await sleep(delay, undefined, { signal });
      const prepared = await engine.makeFolders(signal);
      if (signal.aborted) return;
      const writing = engine.writeFolders(prepared);
      this.#writing = writing.catch(() => {});
      await writing;
    } catch (error) {
      if (!signal.aborted) this.#report(diagnosticsOf(error));
    }
  }
}
