import { createRequire } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { hasPostcssConfig } from '../../config/postcss.ts';
import type { Project } from '../../config/settings.ts';
import { CacheEntry, fingerprintOf } from '../../incremental/cache.ts';
import { codeDigest } from '../../incremental/code-digest.ts';
import type { BundleInput, BundlePart, BundleResult } from './bundle.ts';
import { bundle } from './bundle.ts';
export const PACKAGE_FOLDER = dirname(createRequire(import.meta.url).resolve('tidpress/package.json'));

/** Keeps Vite from looking for a PostCSS config above the site. With no plugin at all, it would not check the syntax. */
const NO_POSTCSS = { css: { postcss: { plugins: [{ postcssPlugin: 'tidpress' }] } } };

/** A bundle in the cache, whose sources are given from the cache's folder so that both can move. */
interface BundleCache {
  readonly folder: string;
  readonly entry: CacheEntry<BundleResult>;
}

function cacheIn(folder: string, input: BundleInput, tools: string): BundleCache {
  const keyOf = (part: BundlePart): unknown => ('file' in part ? relative(folder, part.file).split(sep) : part.code);
  const key = JSON.stringify([tools, input.styles.map(keyOf), input.scripts.map(keyOf)]);
  return { folder, entry: new CacheEntry(folder, `${input.name}.bundle`, key) };
}

const prebundled = (input: BundleInput): BundleCache => cacheIn(join(PACKAGE_FOLDER, 'lib'), input, '');

function load({ folder, entry }: BundleCache): BundleResult | undefined {
  const found = entry.read();
  return found && { ...found, sources: found.sources.map((path) => resolve(folder, path)) };
}

function save({ folder, entry }: BundleCache, made: BundleResult): string | undefined {
  const sources = made.sources.map((path) => relative(folder, path));
  return entry.write(
    { ...made, sources },
    made.sources.map((path) => [path, fingerprintOf(path)]),
  );
}

export async function bundleWithCache(input: BundleInput, { settings, vite }: Project): Promise<BundleResult> {
  const { root, cacheDir } = settings;
  // The user's Vite and PostCSS plugins may read anything, so what they make is not kept.
  if (hasPostcssConfig(settings)) return bundle(input, root, vite);
  if (vite) return bundle(input, root, { ...vite, css: { ...NO_POSTCSS.css, ...vite.css } });
  const ready = load(prebundled(input));
  if (ready) return ready;
  const cache = cacheDir ? cacheIn(cacheDir, input, codeDigest()) : undefined;
  const cached = cache && load(cache);
  if (cached) return cached;
  const made = await bundle(input, root, NO_POSTCSS);
  if (cache) save(cache, made);
  return made;
}

/** Keeps a bundle in the package itself. */
export async function prebundle(input: BundleInput): Promise<void> {
  const fault = save(prebundled(input), await bundle(input, PACKAGE_FOLDER, NO_POSTCSS));
  if (fault) throw new Error(fault);
}
