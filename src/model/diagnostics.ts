import type { Origin } from './tiddler.ts';

/** An error fails the build, a warning fails it under `--strict`, and a notice never does. */
export type Severity = 'error' | 'warning' | 'notice';

export interface Diagnostic {
  readonly severity: Severity;
  /** The cause. */
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  /** What to try. */
  readonly hint?: string;
  /** Names the kind of problem, such as `unknown-macro`, so that many of a kind can be summed up. */
  readonly code?: string;
  /** The name of what it is about, where code needs to tell problems of one kind apart. */
  readonly subject?: string;
}

/** Mistakes of the user's that end the work. They are shown without a stack trace. */
export class DiagnosticError extends Error {
  override readonly name = 'DiagnosticError';
  readonly diagnostics: readonly Diagnostic[];

  constructor(...problems: (Omit<Diagnostic, 'severity'> & { severity?: Severity })[]) {
    super(problems.map((problem) => problem.message).join('\n'));
    this.diagnostics = problems.map((problem) => ({ severity: 'error', ...problem }));
  }
}

/**
 * What a plugin's code threw, in the user's terms. `culprit` names the code, as in 'The slot "head" of the plugin "x"',
 * and `on` names what it was working on.
 */
export function pluginFailure(
  culprit: string,
  error: unknown,
  { on, ...details }: Partial<Diagnostic> & { readonly on?: string } = {},
): DiagnosticError {
  if (error instanceof DiagnosticError) return error;
  const message = `${culprit} failed${on ? ` on ${on}` : ''}: ${messageOf(error)}`;
  return new DiagnosticError({ code: 'plugin-failed', message, hint: 'Check its code.', ...details });
}

/** Whether there is an error or, if `strict`, a warning. */
export function isFailure(diagnostics: readonly Diagnostic[], { strict }: { readonly strict: boolean }): boolean {
  return diagnostics.some(({ severity }) => severity === 'error' || (strict && severity === 'warning'));
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((diagnostic) => diagnostic.severity === 'error');
}

/** The place in a file of a tiddler, or of one line of its text. */
export function locate(origin: Origin | undefined, lineOfText?: number): Pick<Diagnostic, 'file' | 'line'> {
  if (!origin) return lineOfText ? { line: lineOfText } : {};
  const line = lineOfText && origin.textLine ? origin.textLine + lineOfText - 1 : origin.line;
  return line ? { file: origin.file, line } : { file: origin.file };
}

/** The line, counted from 1, that holds an offset. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at !== -1 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

/** The line at which a text has something. The ways to spell it are tried in turn. */
export function lineOfSpelling(text: string, spellings: readonly string[]): number | undefined {
  const found = spellings.find((spelling) => text.includes(spelling));
  return found === undefined ? undefined : lineAt(text, text.indexOf(found));
}

/** The message of anything thrown, errors of other `vm` contexts included. */
export function messageOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'message' in error ? String(error.message) : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : undefined;
}
