import { messageOf } from '../model/diagnostics.ts';
import { bitOf, type Dependency, type Kind, Read, Result, type Tracked } from './read.ts';

const UNKNOWN = '\0';
/** Revisions after which a read or result that nobody asked about is forgotten. */
const MEMORY = 16;

/**
 * Knows the answers to reads, and so whether a result still holds. A read is answered at most once a revision, and
 * only when a result needs it. So a page's read of a body waits until the bodies are rendered.
 */
export class DependencyGraph {
  readonly #kinds = new Map<string, Kind>();
  #revision = 0;
  /** The bits of the dependencies for which `changedOnly` was called in this revision. */
  #limited = 0;

  /** The one object for a question, as when it comes from the cache or another thread. */
  read(kind: string, argument: string): Read {
    const of = this.kindOf(kind);
    let read = of.reads.get(argument);
    if (!read) {
      read = new Read(of, argument);
      of.reads.set(argument, read);
    }
    return read;
  }

  /** Call when the answers may have changed. */
  nextRevision(): void {
    if (this.#revision % MEMORY === MEMORY - 1) this.#forgetUnused();
    this.#revision++;
    this.#limited = 0;
    for (const kind of this.#kinds.values()) {
      kind.doubtedBefore = kind.doubtedAt;
      kind.doubtedAt = this.#revision;
    }
  }

  /** Says that, of the reads with this dependency, only those with these arguments can differ from the last revision. */
  changedOnly(dependency: Dependency, toArguments: readonly string[] = []): void {
    const bit = bitOf(dependency);
    this.#limited |= bit;
    for (const kind of this.#kinds.values()) {
      if (kind.bit !== bit) continue;
      kind.doubtedAt = kind.doubtedBefore;
      for (const argument of toArguments) {
        const read = kind.reads.get(argument);
        if (read) read.checkedAt = -1;
        for (const result of read?.dependents ?? []) result.heldAt = -1;
      }
    }
  }

  /** Looks up today's answers to the reads of some work, so that `staleRead` can tell when one changes. */
  record<Value>({ value, reads }: Tracked<Value>): Result<Value> {
    for (const read of reads) this.check(read);
    return new Result(value, reads, this.#revision);
  }

  /** A read of a result whose answer has changed since it was made. */
  staleRead(result: Result<unknown>): Read | undefined {
    const { looseReads, madeAt } = result;
    // If one of its other reads had changed, `changedOnly` would have cleared `heldAt`.
    const isSpared = looseReads && result.heldAt >= this.#revision - 1 && (result.kindBits & ~this.#limited) === 0;
    for (const read of isSpared ? looseReads : result.reads) {
      this.check(read);
      if (read.changedAt > madeAt) return read;
    }
    result.heldAt = this.#revision;
    if (!looseReads && this.#limited) addToDependents(result);
    return undefined;
  }

  /** Whether a result that was recorded or checked in this revision made a read of this kind. */
  isInUse(kind: string): boolean {
    return [...this.kindOf(kind).reads.values()].some((read) => read.checkedAt === this.#revision);
  }

  /** What has been asked of this kind, here or on another thread. */
  argumentsOf(kind: string): string[] {
    return [...this.kindOf(kind).reads.keys()];
  }

  /** Takes today's answer to a read from whoever has already found it. */
  learn(read: Read, answer: string): void {
    if (answer !== read.answer) {
      // Two threads saw different answers, as when a file is saved during a build. Neither will do next time.
      read.answer = read.checkedAt === this.#revision ? UNKNOWN : answer;
      read.changedAt = this.#revision;
    }
    read.checkedAt = this.#revision;
  }

  /** Brings a read's answer up to date. */
  protected check(read: Read, findAnswer = read.of.answer): void {
    if (read.checkedAt === this.#revision) return;
    if (read.checkedAt >= read.of.doubtedAt && !read.isForgotten) {
      read.checkedAt = this.#revision;
      return;
    }
    let answer: string;
    try {
      answer = findAnswer?.(read.argument) ?? UNKNOWN + this.#revision;
    } catch (error) {
      // A question can fail, as a bad filter does. That is an answer too.
      answer = UNKNOWN + messageOf(error);
    }
    this.learn(read, answer);
  }

  protected kindOf(name: string): Kind {
    let kind = this.#kinds.get(name);
    if (!kind) {
      const now = this.#revision;
      kind = { name, reads: new Map(), answer: undefined, doubtedAt: now, doubtedBefore: now, bit: 0 };
      this.#kinds.set(name, kind);
    }
    return kind;
  }

  /** Whoever still holds a forgotten read or result can use it, but `changedOnly` no longer finds it. */
  #forgetUnused(): void {
    const isKept = (result: Result<unknown>): boolean => {
      if (result.heldAt < this.#revision) result.looseReads = undefined;
      return result.looseReads !== undefined;
    };
    for (const { reads } of this.#kinds.values()) {
      for (const read of reads.values()) {
        if (read.dependents && !read.dependents.every(isKept)) read.dependents = read.dependents.filter(isKept);
        if (read.dependents?.length || read.checkedAt > this.#revision - MEMORY) continue;
        reads.delete(read.argument);
        read.isForgotten = true;
      }
    }
  }
}

/** Adds a result to its reads' `dependents`, so that an edit marks it directly. Only a watched site needs this. */
function addToDependents(result: Result<unknown>): void {
  result.looseReads = [];
  for (const read of result.reads) {
    if (!read.of.bit || read.isForgotten) result.looseReads.push(read);
    else {
      result.kindBits |= read.of.bit;
      read.dependents ??= [];
      read.dependents.push(result);
    }
  }
}
