/**
 * What bodies share with those rendered after them, as the pages of a Classic wiki share its plugins' variables.
 * Their result depends on their order, so they are rendered together: on one thread, by title, from a fresh start.
 */
export class Series {
  /** How often a body has asked to take part. */
  joins = 0;
  #shared: Map<unknown, unknown> | undefined;

  /** The shared state. Outside a series there is none, and the body that asked is rendered again inside one. */
  join(): Map<unknown, unknown> | undefined {
    this.joins++;
    return this.#shared;
  }

  /** Starts a series, unless one is under way. The returned function ends it. */
  begin(): () => void {
    const outer = this.#shared;
    this.#shared ??= new Map();
    return () => {
      this.#shared = outer;
    };
  }

  run<Result>(work: () => Result): Result {
    const end = this.begin();
    try {
      return work();
    } finally {
      end();
    }
  }
}
