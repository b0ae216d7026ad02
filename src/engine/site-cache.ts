import { isAbsolute, relative } from 'node:path';
import type { Settings } from '../config/settings.ts';
import { CacheEntry } from '../incremental/cache.ts';
import { codeDigest } from '../incremental/code-digest.ts';
import { digestOf } from '../model/digest.ts';
import { isInside } from '../model/paths.ts';

/** Sites that are built from one working folder each have entries of their own, and so has a site's preview. */
export function cacheOfSite<Value>({ cacheDir, cwd, bags, out }: Settings, purpose: string): CacheEntry<Value> {
  if (!cacheDir) return new CacheEntry(undefined, purpose, '');
  const sources = bags.map(({ source }) => (isAbsolute(source) ? relative(cwd, source) : source));
  const name = `${purpose}-${digestOf(`${sources} ${isInside(cacheDir, out)}`).slice(0, 10)}`;
  return new CacheEntry(cacheDir, name, codeDigest());
}
