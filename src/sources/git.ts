import { type SpawnSyncReturns, spawnSync } from 'node:child_process';

/** Set inside a git hook, these would point every command at the repository that ran it. */
const REPOSITORY_VARIABLE =
  /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|NAMESPACE|PREFIX|CONFIG(?:_PARAMETERS)?|.*OBJECT_DIRECTOR.*)$/;

/** The environment, without what ties git to one repository. */
export const unboundEnvironment = (): NodeJS.ProcessEnv =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => !REPOSITORY_VARIABLE.test(name)));

/** The one place that starts git. Arguments never pass through a shell. */
export function spawnGit(cwd: string, args: readonly string[], env: NodeJS.ProcessEnv): SpawnSyncReturns<string> {
  // A stranger's repository may name a program to run as the monitor.
  return spawnSync('git', ['-c', 'core.fsmonitor=false', ...args], { cwd, env, encoding: 'utf8', maxBuffer: Infinity });
}

/** What git says of the repository that holds a folder, or `undefined` if it fails or is not installed. */
export function askRepository(folder: string, args: readonly string[]): string | undefined {
  // A partial clone would fetch what it lacks.
  const { status, stdout } = spawnGit(folder, args, { ...unboundEnvironment(), GIT_NO_LAZY_FETCH: '1' });
  return status === 0 ? stdout : undefined;
}
