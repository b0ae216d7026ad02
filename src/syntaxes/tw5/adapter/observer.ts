/** A cached value that remembers what went into it. */
export interface Kept<Value> {
  /** Gives the value, which counts as reading all that again. */
  use(): Value;
  /** Whether nothing but this tiddler went into it. */
  isOnlyAbout(title: string): boolean;
}

/** Told of each look that the engine takes at the content. */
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
  /** A question for `Queries`. Its answer stands for whatever was looked at to find it. */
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
