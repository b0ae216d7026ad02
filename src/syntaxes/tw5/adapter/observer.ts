/** A cached value that remembers what went into it. */
export interface Kept<Value> {
  /** Gives the value, and records again the reads that made it. */
  use(): Value;
  /** Whether nothing but this tiddler went into it. */
  isOnlyAbout(title: string): boolean;
}

/** Is called each time TW5 reads the content. */
export interface Observer {
  exists(title: string): void;
  /** Every field but the two below, which change with each edit. */
  fields(title: string): void;
  text(title: string): void;
  modified(title: string): void;
  /** The titles and fields of all listed tiddlers. */
  scan(): void;
  /** Anything at all, for code that keeps what it has read out of sight. */
  everything(): void;
  wrote(title: string): void;
  /** A lookup by `Queries`. Only the titles found are recorded, not the reads that found them. */
  list(question: string, answer: () => readonly string[]): readonly string[];
  keep<Value>(make: () => Value): Kept<Value>;
}

const ignore = (): void => {};

export const NO_OBSERVER: Observer = {
  exists: ignore,
  fields: ignore,
  text: ignore,
  modified: ignore,
  scan: ignore,
  everything: ignore,
  wrote: ignore,
  list: (_question, answer) => answer(),
  keep(make) {
    const value = make();
    return { use: () => value, isOnlyAbout: () => false };
  },
};
