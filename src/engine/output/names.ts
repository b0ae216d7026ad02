import { OUTPUT_MARKER } from '../../sources/boundary.ts';

export const LOCK = '.tidpress-lock';
/** Held for the moment in which a dead build's lock is removed. */
export const TAKEOVER = '.tidpress-takeover';
/** Where files are written before they take their published names. */
export const STAGING = '.tidpress-staging';

/** The code of the one error that does not leave the previous site as it was. */
export const PARTLY_WRITTEN = 'partly-written';

/** What a build leaves behind only if it is killed. */
export const TRANSIENT: readonly string[] = [LOCK, TAKEOVER, STAGING];

/** What a build neither publishes nor removes as stale, at the top of the output folder. */
export const KEPT: ReadonlySet<string> = new Set(['.git', OUTPUT_MARKER, ...TRANSIENT]);

/** Whether a path stays inside the output folder, on every system, and clear of what is kept there. */
export function isPublishable(file: string): boolean {
  const slash = file.indexOf('/');
  const top = slash === -1 ? file : file.slice(0, slash);
  return !/(?:^|\/)\.{0,2}(?:\/|$)|[\\\0]|^[a-z]:/i.test(file) && !KEPT.has(top.toLowerCase());
}
