const TOKEN = /\\.|(?<![^/{,])\*\*\/|\*+|\[[!^]?[^\]/]+\]|./gsu;
/** Each further one multiplies the time that a match can take. */
const MAX_STARS = 8;

const literal = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}/]/g, '\\$&');

function sourceOf(token: string): string {
  if (token === '**/') return '(?:.*/)?';
  if (token.startsWith('*')) return token === '*' ? '[^/]*' : '.*';
  if (token === '?') return '[^/]';
  if (/^\[.+\]$/s.test(token)) return token.replace(/^\[!/, '[^');
  return literal(token.replace(/^\\(?=.)/s, ''));
}

/** Matches whole paths, with `*`, `**`, `?`, `[a-z]` and `{a,b}`. Gives `undefined` for a glob that cannot be read. */
export function globToRegExp(glob: string, flags = ''): RegExp | undefined {
  const tokens = glob.normalize('NFC').match(TOKEN) ?? [];
  if (tokens.filter((token) => token.startsWith('*')).length > MAX_STARS) return undefined;
  let depth = 0;
  const parts = tokens.map((token) => {
    if (token !== '{' && (depth === 0 || (token !== '}' && token !== ','))) return sourceOf(token);
    if (token === ',') return '|';
    depth += token === '{' ? 1 : -1;
    return token === '{' ? '(?:' : ')';
  });
  try {
    return new RegExp(`^${parts.join('')}$`, `su${flags}`);
  } catch {
    return undefined;
  }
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
export function parseIgnoreRule(glob: string): IgnoreRule | undefined {
  const path = glob.replace(/^!|\/+$/g, '');
  const pattern = path && globToRegExp(path.includes('/') ? path.replace(/^\.?\//, '') : `**/${path}`);
  return pattern ? { glob, pattern, isException: glob.startsWith('!'), isForFolders: glob.endsWith('/') } : undefined;
}

/** The last rule that speaks of this very path. */
export function lastRuleFor(rules: readonly IgnoreRule[], path: string, isFolder: boolean): IgnoreRule | undefined {
  const name = path.normalize('NFC');
  return rules.findLast(({ pattern, isForFolders }) => (isFolder || !isForFolders) && pattern.test(name));
}
