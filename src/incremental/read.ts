/**
 * What a kind of read may say that its answers depend on. After an edit that leaves that alone, they are not looked up
 * again. A kind that says nothing is looked up after every change.
 */
export const DEPENDENCIES = [
  /** Which tiddlers there are, and all of them but their texts, `modified` and `modifier`. */
  'outline',
  /** All of every tiddler but its text. */
  'fields',
  /** The outline, and the tiddler whose title is the argument. */
  'tiddler',
  /** Those, and that tiddler's rendered body. */
  'body',
  /** The outline, and the bodies that link to the title that is the argument. */
  'backlinks',
  /** The outline, the pages' display titles and the navigation tree. */
  'structure',
] as const;

export type Dependency = (typeof DEPENDENCIES)[number];

export const bitOf = (dependency: Dependency): number => 1 << DEPENDENCIES.indexOf(dependency);

/** One kind of question, such as that for a tiddler's text. */
export interface Kind {
  readonly name: string;
  /** By argument. */
  readonly reads: Map<string, Read>;
  answer: ((argument: string) => string) | undefined;
  /** The last revision at which any of its answers may have changed, and the one before that. */
  doubtedAt: number;
  doubtedBefore: number;
  /** The `bitOf` its dependency, or 0 if it declares none. */
  bit: number;
}

/** A question that was asked of the wiki, with its last known answer. Asking it again gives the same object. */
export class Read {
  readonly of: Kind;
  readonly argument: string;
  /** A fingerprint. */
  answer = '';
  /** The revisions at which the answer last changed, and was last looked up. */
  changedAt = 0;
  checkedAt = -1;
  isForgotten = false;
  /** The results that made this read, so that an edit can mark them without a search. */
  dependents: Result<unknown>[] | undefined;
  /** Who noted and packed it last. Checking these is quicker than keeping a set of the reads already seen. */
  notedBy = 0;
  packedBy: unknown;
  packedAt = 0;

  constructor(of: Kind, argument: string) {
    this.of = of;
    this.argument = argument;
  }

  get kind(): string {
    return this.of.name;
  }

  toString(): string {
    return this.argument ? `${this.kind}:${this.argument}` : this.kind;
  }
}

export interface Tracked<Value> {
  readonly value: Value;
  readonly reads: readonly Read[];
}

/** A value with the reads that it was made from, whose answers were known at `madeAt`. */
export class Result<Value> implements Tracked<Value> {
  readonly value: Value;
  readonly reads: readonly Read[];
  readonly madeAt: number;
  /** The last revision at which it was found to hold. */
  heldAt = -1;
  /** Both are set when it joins its reads' `dependents`. This has a bit for each dependency of its reads. */
  kindBits = 0;
  /** The reads that declare no dependency, and so must be checked after every change. */
  looseReads: Read[] | undefined;

  constructor(value: Value, reads: readonly Read[], madeAt: number) {
    this.value = value;
    this.reads = reads;
    this.madeAt = madeAt;
  }
}
