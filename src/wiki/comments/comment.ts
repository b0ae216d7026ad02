/** A comment in a text, with its signs. */
export interface Comment {
  readonly from: number;
  readonly to: number;
  /** What must stand in its place, so that the markup around it is read as before. */
  readonly shell: string;
}

/** Finds closers. One that is absent is sought only once, so many openers without it cost no more than one. */
export function closerFinder(text: string): (closer: RegExp, from: number) => number | undefined {
  const absent = new Set<string>();
  return (closer, from) => {
    if (absent.has(closer.source)) return undefined;
    closer.lastIndex = from;
    if (closer.test(text)) return closer.lastIndex;
    absent.add(closer.source);
    return undefined;
  };
}

export function replaceComments(text: string, comments: readonly Comment[], by: (comment: Comment) => string): string {
  let result = '';
  let offset = 0;
  for (const comment of comments) {
    result += text.slice(offset, comment.from) + by(comment);
    offset = comment.to;
  }
  return result + text.slice(offset);
}
