import { resolve } from 'node:path';
import { codeOf, DiagnosticError } from '../model/diagnostics.ts';
import { spawnGit } from '../sources/git.ts';

/** Hides the name and password in any address. */
export const withoutCredentials = (text: string): string => text.replace(/(?<=\bhttps?:\/\/)[^\s/]*@/g, '');

/** Runs git in one folder. */
export class Git {
  readonly #cwd: string;
  readonly #env: NodeJS.ProcessEnv;

  constructor(cwd: string, env: NodeJS.ProcessEnv = process.env) {
    this.#cwd = cwd;
    this.#env = env;
  }

  /** What a command prints, or `undefined` if it fails. */
  ask(...args: string[]): string | undefined {
    const { status, stdout } = this.#spawn(args);
    return status === 0 ? stdout.trimEnd() : undefined;
  }

  /** What a command prints. If it fails, so does the work, with git's own reason. */
  run(args: readonly string[], hint?: string): string {
    const { status, stdout, stderr } = this.#spawn(args);
    if (status === 0) return stdout.trimEnd();
    const message = `git ${args[0]} failed:\n${withoutCredentials(stderr.trim())}`;
    throw new DiagnosticError({ code: 'git-failed', message, hint });
  }

  /** The lines that a command prints. None if it fails. */
  lines(...args: string[]): string[] {
    return (this.ask(...args) ?? '').split('\n').filter(Boolean);
  }

  /** Each remote's name, with an address for pushing to it that holds in any folder. */
  remotes(): Map<string, string> {
    const addressOf = (name: string): string => {
      const url = this.run(['remote', 'get-url', '--push', '--', name]);
      return url.includes(':') ? url : resolve(this.ask('rev-parse', '--show-toplevel') ?? this.#cwd, url);
    };
    return new Map(this.lines('remote').map((name) => [name, addressOf(name)]));
  }

  #spawn(args: readonly string[]) {
    const result = spawnGit(this.#cwd, args, this.#env);
    if (codeOf(result.error) === 'ENOENT') {
      throw new DiagnosticError({
        code: 'git-failed',
        message: 'git is needed, but it is not installed or not on the PATH.',
      });
    }
    if (result.error) throw result.error;
    return result;
  }
}
