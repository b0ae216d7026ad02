import { attempt } from './attempt.ts';
import { lazyPackage } from './lazy.ts';

const picomatch = lazyPackage<{ makeRe(glob: string, options: object): RegExp }>('picomatch');
const OPTIONS = { dot: true, nonegate: true, posix: true, strictBrackets: true, strictSlashes: true };
/** Each further one multiplies the time that a match can take. */
const MAX_STARS = 8;

/** Matches whole paths, with `*`, `**`, `?`, `[a-z]` and `{a,b}`. A broken glob gives `undefined`. */
export function globToRegExp(glob: string, flags = 'i'): RegExp | undefined {
  if ((glob.match(/\*+/g)?.length ?? 0) > MAX_STARS) return undefined;
  // picomatch reads these signs as a regular expression does, but in a file's name they are plain.
  const plain = glob.normalize('NFC').replace(/(\\.)|[()|+"]/g, (sign, escaped) => escaped ?? `\\${sign}`);
  // As in Hugo, `{a}` is `a`, and the `**` of `blog**` crosses folders too.
  const wide = plain.replace(/(?<!\\)\{([^{},]*)\}/g, '$1').replace(/(?<=[^/{,\\])\*\*|\*\*(?=[^/},])/g, '{*,*/**/*}');
  return attempt(() => picomatch().makeRe(wide, { ...OPTIONS, flags, fastpaths: false, debug: true }));
}

/** The glob that matches this path alone. */
export const escapeGlob = (path: string): string => path.replace(/[\\*?[\]{}]|^!/g, '\\$&');

/** One line of a `.gitignore`, or one glob of `ignore`. */
export interface IgnoreRule {
  readonly glob: string;
  readonly pattern: RegExp;
  /** It starts with `!`, and takes back what an earlier rule ignores. */
  readonly isException: boolean;
  readonly isForFolders: boolean;
}

/** As in git, a glob with no slash before its end matches at any depth. */
export function parseIgnoreRule(glob: string, flags?: string): IgnoreRule | undefined {
  // Before a letter, a backslash escapes nothing: it is the slash of Windows.
  const path = glob.replace(/\\(?=[\p{L}\p{N}_]|$)/gu, '/').replace(/^!|\/+$/g, '');
  const pattern = path && globToRegExp(path.includes('/') ? path.replace(/^\.?\//, '') : `**/${path}`, flags);
  return pattern ? { glob, pattern, isException: glob.startsWith('!'), isForFolders: glob.endsWith('/') } : undefined;
}

/** The last rule that matches the path itself. The folders above it are the caller's to test. */
export function lastRuleFor(rules: readonly IgnoreRule[], path: string, isFolder: boolean): IgnoreRule | undefined {
  const name = path.normalize('NFC');
  return rules.findLast(({ pattern, isForFolders }) => (isFolder || !isForFolders) && pattern.test(name));
}
