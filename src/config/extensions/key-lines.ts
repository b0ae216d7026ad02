import { textIn } from '../../loader/layout.ts';
import { type Diagnostic, lineAt } from '../../model/diagnostics.ts';
import { isRecord, type ValueProblem } from '../checks.ts';

type Path = ValueProblem['path'];

interface KeyAt {
  /** The keys from the outermost literal that holds it. */
  readonly path: Path;
  readonly offset: number;
}

function* entriesIn(node: unknown, path: Path): Generator<KeyAt> {
  if (Array.isArray(node)) for (const child of node) yield* entriesIn(child, path);
  if (!isRecord(node)) return;
  if (node.type === 'Property' && isRecord(node.key)) {
    const inner = [...path, String(node.key.name ?? node.key.value)];
    yield { path: inner, offset: Number(node.start) };
    yield* entriesIn(node.value, inner);
  } else if (node.type === 'ArrayExpression' && Array.isArray(node.elements)) {
    for (const [index, element] of node.elements.entries()) {
      if (isRecord(element)) yield { path: [...path, index], offset: Number(element.start) };
      yield* entriesIn(element, [...path, index]);
    }
  } else yield* entriesIn(Object.values(node), path);
}

/** Finds the line of a source file at which a key is written, or else that of the nearest key above it. */
async function keyLinesOf(file: string): Promise<(path: Path) => number | undefined> {
  const source = textIn(file);
  const { parseSync } = await import('vite');
  const entries = [...entriesIn(parseSync(file, source).program, [])];
  return (path) => {
    for (let end = path.length; end > 0; end--) {
      // Part of a value may be written apart, as in `const bags = { … }`.
      for (let start = 0; start < end; start++) {
        const wanted = JSON.stringify(path.slice(start, end));
        const entry = entries.find((entry) => JSON.stringify(entry.path) === wanted);
        if (entry) return lineAt(source, entry.offset);
      }
    }
    return undefined;
  };
}

/** Gives problems their lines, in order. `file` holds the value that they are about at the keys `above`. */
export async function locateProblems(
  problems: readonly ValueProblem[],
  file: string | undefined,
  above: Path = [],
): Promise<Pick<Diagnostic, 'line' | 'message' | 'hint'>[]> {
  const lineOf = file && problems.length > 0 ? await keyLinesOf(file) : undefined;
  return problems
    .map(({ path, ...problem }) => ({ ...problem, line: lineOf?.([...above, ...path]) }))
    .sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
}
