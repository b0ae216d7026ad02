import { join, resolve } from 'node:path';
import type { UserConfig } from 'vite';
import { hasPostcssConfig } from '../../config/postcss.ts';
import type { Project, Settings } from '../../config/settings.ts';
import { CacheEntry, fingerprintOf } from '../../incremental/cache.ts';
import { codeDigest } from '../../incremental/code-digest.ts';
import { PACKAGE_FOLDER } from '../../incremental/manifests.ts';
import { pathFrom } from '../../model/paths.ts';
import { type BundleInput, type BundlePart, type BundleResult, bundle } from './bundle.ts';

/** Where the package keeps the bundles of the default theme and the built-in features. */
const PREBUNDLED = join(PACKAGE_FOLDER, 'lib');
/** Keeps Vite from looking for a PostCSS config above the site. With no plugin at all, it would not check the syntax. */
const NO_POSTCSS = { css: { postcss: { plugins: [{ postcssPlugin: 'tidpress' }] } } };

/** A bundle's place in a folder's cache. Its sources are kept as paths from that folder, so that both can move. */
function cacheIn(folder: string, input: BundleInput, tools = '') {
  const keyOf = (part: BundlePart): string => ('file' in part ? pathFrom(folder, part.file) : part.code);
  const key = JSON.stringify([tools, input.styles.map(keyOf), input.scripts.map(keyOf)]);
  const entry = new CacheEntry<BundleResult>(folder, `${input.name}.bundle`, key);
  return {
    read(): BundleResult | undefined {
      const found = entry.read();
      return found && { ...found, sources: found.sources.map((path) => resolve(folder, path)) };
    },
    write(made: BundleResult): string | undefined {
      const inputs = made.sources.map((path) => [path, fingerprintOf(path)] as const);
      return entry.write({ ...made, sources: made.sources.map((path) => pathFrom(folder, path)) }, inputs);
    },
  };
}

export async function bundleWithCache(input: BundleInput, project: Project): Promise<BundleResult> {
  const { settings, vite }: { settings: Settings; vite?: UserConfig } = project;
  const { root, cacheDir } = settings;
  // The user's Vite and PostCSS plugins may read anything, so what they make is not kept.
  if (hasPostcssConfig(settings)) return bundle(input, root, vite);
  if (vite) return bundle(input, root, { ...vite, css: { ...NO_POSTCSS.css, ...vite.css } });
  const ready = cacheIn(PREBUNDLED, input).read();
  if (ready) return ready;
  const cache = cacheDir ? cacheIn(cacheDir, input, codeDigest()) : undefined;
  const cached = cache?.read();
  if (cached) return cached;
  const made = await bundle(input, root, NO_POSTCSS);
  cache?.write(made);
  return made;
}

/** The bundle of a built-in feature, which a site's own Vite and PostCSS plugins have no say in. */
export async function builtInBundle(input: BundleInput): Promise<BundleResult> {
  return cacheIn(PREBUNDLED, input).read() ?? bundle(input, PACKAGE_FOLDER, NO_POSTCSS);
}

/** Keeps a bundle in the package itself. The libraries in it are not installed with the package. */
export async function prebundle(input: BundleInput): Promise<void> {
  const made = await bundle(input, PACKAGE_FOLDER, NO_POSTCSS);
  const sources = made.sources.filter((path) => !pathFrom(PACKAGE_FOLDER, path).includes('node_modules/'));
  const fault = cacheIn(PREBUNDLED, input).write({ ...made, sources });
  if (fault) throw new Error(fault);
}
