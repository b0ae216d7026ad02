import { resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import { type Diagnostic, messageOf } from '../../model/diagnostics.ts';
import { pathFrom } from '../../model/paths.ts';

/** Each of Vite's tools says in its own way where it failed. */
interface ViteFailure {
  readonly id?: string;
  readonly file?: string;
  readonly reason?: string;
  readonly line?: number;
  /** Sass's. Vite itself names the entry file, even for a fault in one that it imports. */
  readonly span?: { readonly url?: URL };
  readonly loc?: { readonly file?: string; readonly line?: number };
}

interface BundleProblem {
  readonly problem: Omit<Diagnostic, 'severity'>;
  /** Whether both the file and the line are known. */
  readonly isPlaced: boolean;
}

/** What Vite threw, in the user's terms. `inline` names the owners of code that has no file, by its module's id. */
export function problemsIn(
  error: unknown,
  root: string,
  inline: ReadonlyMap<string, { readonly owner: string }>,
): BundleProblem[] {
  const failures = (error as { errors?: ViteFailure[] }).errors ?? [error as ViteFailure];
  return failures.map((failure) => {
    const named =
      failure.span?.url?.protocol === 'file:'
        ? fileURLToPath(failure.span.url)
        : (failure.file ?? failure.loc?.file ?? failure.id);
    const path = named && resolve(root, named).replaceAll(sep, '/');
    const line = failure.line ?? failure.loc?.line;
    const cause = (failure.reason ?? stripVTControlCharacters(messageOf(failure)))
      .replace(/^(?:\[[^\]]*\] )+|\n.*| in tidpress-inline-\S+/gs, '')
      .replaceAll(root + sep, '');
    const owner = path && inline.get(path)?.owner;
    const subject = owner ? `${owner}${line ? `, at its line ${line},` : ''}` : 'A style or script';
    return {
      isPlaced: Boolean(path && line),
      problem: {
        code: 'bundle-failed',
        message: `${subject} could not be bundled: ${cause}`,
        hint: 'Check the syntax there, and that the files it imports exist.',
        ...(path && !owner && { file: pathFrom(root, path), line }),
      },
    };
  });
}
