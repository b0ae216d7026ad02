import { readFileSync, statSync } from 'node:fs';
import { attempt } from '../../model/attempt.ts';
import { DiagnosticError } from '../../model/diagnostics.ts';
import type { OutputContent, Stamp } from './file-writer.ts';
import { isPublishable } from './names.ts';
import type { Staging } from './staging.ts';

/** A file of the output folder. `version` is the label that the build gave its content: the same label, the same bytes. */
export interface OutputFile extends Stamp {
  version?: string;
  /** The last batch that wanted it. */
  wantedBy?: number;
}

let batches = 0;

/** The files that one update of the output folder wants. What it does not want is stale. */
export class Batch {
  /** The versions of the files that must be written, by name. */
  readonly staged = new Map<string, string>();
  readonly #id = ++batches;
  readonly #out: string;
  readonly #existing: ReadonlyMap<string, OutputFile>;
  readonly #staging: Pick<Staging, 'write'>;

  constructor(out: string, existing: ReadonlyMap<string, OutputFile>, staging: Pick<Staging, 'write'>) {
    this.#out = out;
    this.#existing = existing;
    this.#staging = staging;
  }

  wants(file: string): boolean {
    return this.#existing.get(file)?.wantedBy === this.#id || this.staged.has(file);
  }

  /** Keeps a file if it is there with this version, and says whether it is. */
  keep(file: string, version: string): boolean {
    const existing = this.#existing.get(file);
    if (existing?.version !== version || (this.staged.size > 0 && this.staged.has(file))) return false;
    existing.wantedBy = this.#id;
    return true;
  }

  keepWhere(isKept: (file: string) => boolean): void {
    for (const [file, existing] of this.#existing) if (isKept(file)) existing.wantedBy = this.#id;
  }

  /** Writes a file unless it is there with the same bytes. */
  put(file: string, version: string, content: () => OutputContent): void {
    if (this.keep(file, version)) return;
    if (!isPublishable(file)) {
      const message = `"${file}" is not a path that a site can publish.`;
      throw new DiagnosticError({ code: 'bad-path', message, hint: 'Use a plain relative path, without "..".' });
    }
    const fresh = content();
    const existing = this.#existing.get(file);
    if (existing && isSame(`${this.#out}/${file}`, existing.size, fresh)) {
      Object.assign(existing, { version, wantedBy: this.#id });
      return;
    }
    this.staged.set(file, version);
    this.#staging.write(file, fresh);
  }

  /** The files on disk that were neither kept nor written. */
  stale(): string[] {
    const stale: string[] = [];
    for (const [file, { wantedBy }] of this.#existing) {
      if (wantedBy !== this.#id && !this.staged.has(file) && file !== 'CNAME') stale.push(file);
    }
    return stale;
  }
}

function isSame(path: string, size: number, content: OutputContent): boolean {
  const isCopy = typeof content === 'object' && 'path' in content;
  if (size !== (isCopy ? statSync(content.path).size : Buffer.byteLength(content))) return false;
  // A file that cannot be read is replaced.
  return attempt(() => readFileSync(path).equals(isCopy ? readFileSync(content.path) : Buffer.from(content))) ?? false;
}
