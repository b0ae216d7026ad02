import { digestOf } from '../model/digest.ts';
import { DependencyGraph } from './dependency-graph.ts';
import { bitOf, type Dependency, type Read, type Result, type Tracked } from './read.ts';

export type { Read, Result, Tracked };

interface ReadOptions<Value> {
  readonly dependsOn?: Dependency;
  /** Must change whenever an asker could see a difference. Default: from the value's JSON. */
  readonly fingerprint?: (value: Value, argument: string) => string;
}

interface Work {
  readonly id: number;
  readonly reads: Read[];
}

const SHORT_ANSWER = 60;

function fingerprintOf(value: unknown): string {
  const json = JSON.stringify(value) ?? '';
  return json.length <= SHORT_ANSWER ? json : digestOf(json);
}

/**
 * Notes the questions that a piece of work asks, and can answer each of them again later.
 * Work is stale exactly when one of those answers has changed, so nothing is ever invalidated by hand.
 */
export class Reads extends DependencyGraph {
  #work: Work | undefined;
  #works = 0;

  /**
   * Adds a kind of question and returns the function that asks it. Reads made inside `lookUp` are not noted, since
   * the answer stands for them.
   */
  define<Value>(
    kind: string,
    lookUp: (argument: string) => Value,
    { dependsOn, fingerprint = fingerprintOf }: ReadOptions<Value> = {},
  ): (argument?: string) => Value {
    const reads = this.#answerWith(kind, (argument) => fingerprint(lookUp(argument), argument), dependsOn);
    return (argument = '') => {
      if (!this.#work) return lookUp(argument);
      const read = reads.get(argument) ?? this.read(kind, argument);
      add(this.#work, read);
      const value = this.#unnoted(lookUp, argument);
      // Recording the work would otherwise look the value up again.
      this.check(read, () => this.#unnoted(() => fingerprint(value, argument), argument));
      return value;
    };
  }

  /** As `define`, for a caller that finds the value itself because its fingerprint is much cheaper to find. */
  defineNote(kind: string, answer: (argument: string) => string, dependsOn?: Dependency): (argument?: string) => void {
    const reads = this.#answerWith(kind, answer, dependsOn);
    return (argument = '') => {
      if (this.#work) add(this.#work, reads.get(argument) ?? this.read(kind, argument));
    };
  }

  /** As `define`, for an answer that is text and so its own fingerprint. It is looked up once a revision. */
  defineText(kind: string, answer: (argument: string) => string, dependsOn?: Dependency): (argument: string) => string {
    const reads = this.#answerWith(kind, answer, dependsOn);
    return (argument) => {
      const read = reads.get(argument) ?? this.read(kind, argument);
      if (this.#work) add(this.#work, read);
      this.check(read);
      return read.answer;
    };
  }

  /** Counts reads as made by the work in hand. A cache calls this on a hit, with the reads that filled it. */
  replay(reads: Iterable<Read>): void {
    if (this.#work) for (const read of reads) add(this.#work, read);
  }

  /** The reads that the work in hand has made. One may be there twice. */
  soFar(): readonly Read[] {
    return this.#work?.reads ?? [];
  }

  /** Runs work and returns its reads. Surrounding work does not get them unless they are replayed. */
  track<Value>(work: () => Value): Tracked<Value> {
    const outer = this.#work;
    const own = this.#start();
    try {
      const value = work();
      return { value, reads: this.#finish(own) };
    } finally {
      this.#work = outer;
    }
  }

  /** As `track`. Nothing else may use the wiki until the promise settles. */
  async trackAsync<Value>(work: () => Value | Promise<Value>): Promise<Tracked<Value>> {
    const own = this.#start();
    try {
      const value = await work();
      return { value, reads: this.#finish(own) };
    } finally {
      this.#work = undefined;
    }
  }

  /** The result of that name if it still holds, or else a new one. */
  refresh<Value>(results: Map<string, Result<Value>>, name: string, work: () => Value): Value {
    let result = results.get(name);
    if (!result || this.staleRead(result)) result = this.record(this.track(work));
    results.set(name, result);
    return result.value;
  }

  #answerWith(name: string, answer: (argument: string) => string, dependsOn?: Dependency): ReadonlyMap<string, Read> {
    const kind = this.kindOf(name);
    if (kind.answer) throw new Error(`The kind of read "${name}" is defined twice.`);
    kind.bit = dependsOn ? bitOf(dependsOn) : 0;
    kind.answer = (argument) => this.#unnoted(answer, argument);
    return kind.reads;
  }

  #unnoted<Value>(lookUp: (argument: string) => Value, argument: string): Value {
    const work = this.#work;
    this.#work = undefined;
    try {
      return lookUp(argument);
    } finally {
      this.#work = work;
    }
  }

  #start(): Work {
    this.#work = { id: ++this.#works, reads: [] };
    return this.#work;
  }

  /** Nested work overwrites `notedBy`, so after any a read may be in the list twice. */
  #finish({ id, reads }: Work): Read[] {
    if (this.#works === id) return reads.slice();
    const distinct = { id: ++this.#works, reads: [] };
    for (const read of reads) add(distinct, read);
    return distinct.reads.slice();
  }
}

function add(work: Work, read: Read): void {
  if (read.notedBy === work.id) return;
  read.notedBy = work.id;
  work.reads.push(read);
}
