/** A string, or a global pattern whose matches are short. Patterns are told apart by identity. */
export type Needle = string | RegExp;

/** How many times over a text is searched directly before its searches are indexed. */
const DIRECT_PASSES = 8;

/** A text being parsed. However often it is searched for a closer that is far away or absent, the work stays linear. */
export class SourceText {
  readonly text: string;
  readonly #firstLine: number;
  #budget: number;
  #indexes: Map<Needle, number[]> | undefined;

  constructor(text: string, firstLine = 1) {
    this.text = text;
    this.#firstLine = firstLine;
    this.#budget = text.length * DIRECT_PASSES;
  }

  /** The first offset of a needle at or after `from`, or -1. */
  find(needle: Needle, from: number): number {
    if (this.#budget < 0) {
      const offsets = this.#indexOf(needle);
      return offsets[countBelow(offsets, from)] ?? -1;
    }
    const found = this.#search(needle, from);
    this.#budget -= (found === -1 ? this.text.length : found) - from;
    return found;
  }

  /** What a sticky pattern matches at an offset. */
  match(pattern: RegExp, at: number): RegExpExecArray | null {
    pattern.lastIndex = at;
    return pattern.exec(this.text);
  }

  /** The offset after what a sticky pattern matches at an offset, which is the same one if it does not. */
  skip(pattern: RegExp, at: number): number {
    pattern.lastIndex = at;
    return pattern.test(this.text) ? pattern.lastIndex : at;
  }

  isLineStart(at: number): boolean {
    return at === 0 || this.text.charCodeAt(at - 1) === 10;
  }

  endOfLine(from: number): number {
    const end = this.find('\n', from);
    return end === -1 ? this.text.length : end;
  }

  /** The line that holds an offset. */
  lineAt(offset: number): number {
    return countBelow(this.#indexOf('\n'), offset) + this.#firstLine;
  }

  #search(needle: Needle, from: number): number {
    if (typeof needle === 'string') return this.text.indexOf(needle, from);
    return this.match(needle, from)?.index ?? -1;
  }

  #indexOf(needle: Needle): number[] {
    this.#indexes ??= new Map();
    let offsets = this.#indexes.get(needle);
    if (!offsets) {
      offsets = [];
      for (let at = this.#search(needle, 0); at !== -1; at = this.#search(needle, at + 1)) offsets.push(at);
      this.#indexes.set(needle, offsets);
    }
    return offsets;
  }
}

function countBelow(sorted: readonly number[], limit: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] as number) < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
