import { type Exports, type LoadFailure, ModuleLoader } from '../../loader/module-loader.ts';
import { OutsideReads } from '../../loader/outside-reads.ts';
import type { Diagnostic, Severity } from '../../model/diagnostics.ts';
import { pathFrom } from '../../model/paths.ts';
import type { ValueProblem } from '../checks.ts';
import { locateProblems } from './key-lines.ts';

/** A site's config, plugins and theme while they load: runs their files and collects their problems. */
export class SiteCode {
  readonly root: string;
  readonly diagnostics: Diagnostic[] = [];
  /** Beyond the files that were imported. */
  readonly watched = new Set<string>();
  readonly reads = new OutsideReads();
  readonly loader: ModuleLoader;

  constructor(root: string, cacheDir: string | undefined) {
    this.root = root;
    this.loader = new ModuleLoader(root, cacheDir);
  }

  /** A file's exports, or `undefined` once its failure is reported. `subject` names it, as in "The config". */
  import(file: string, subject: string): Promise<Exports | undefined> {
    this.watched.add(file);
    return this.attempt(file, subject, () => this.loader.import(file));
  }

  /** Runs code of the site's, and reports what it throws. */
  async attempt<Value>(file: string, subject: string, work: () => Value | Promise<Value>): Promise<Value | undefined> {
    try {
      return await this.reads.record(work);
    } catch (error) {
      const failure = this.loader.explain(error);
      this.report({ ...failure, file: failure.file ?? file, message: `${subject} failed to load: ${failure.message}` });
      return undefined;
    }
  }

  readonly locateError = (error: unknown): Pick<Diagnostic, 'file' | 'line'> => {
    const { file, line } = this.loader.thrownAt(error);
    return file ? { file: pathFrom(this.root, file), line } : {};
  };

  report({ file, line, message, hint }: LoadFailure, severity: Severity = 'error'): void {
    this.diagnostics.push({
      severity,
      code: 'bad-config',
      message,
      ...(file && { file: pathFrom(this.root, file) }),
      ...(line && { line }),
      ...(hint && { hint }),
    });
  }

  /** Reports problems with a value that `file` holds at the keys `above`. */
  async reportProblems(
    problems: readonly ValueProblem[],
    file?: string,
    above: ValueProblem['path'] = [],
  ): Promise<void> {
    for (const problem of await locateProblems(problems, file, above)) this.report({ ...problem, file });
  }
}
