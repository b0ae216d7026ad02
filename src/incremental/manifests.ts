import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { attempt } from '../model/attempt.ts';

/** A `package.json`. */
interface Manifest {
  readonly name?: string;
  readonly version?: string;
  readonly type?: string;
  readonly files?: readonly string[];
  readonly dependencies?: object;
  readonly devDependencies?: object;
  readonly peerDependencies?: object;
}

/** The folder of the running copy of tidpress. */
export const PACKAGE_FOLDER = dirname(createRequire(import.meta.url).resolve('tidpress/package.json'));

/** The manifest in a folder. One that is missing or damaged is empty. */
export function manifestIn(folder: string): Manifest {
  return attempt(() => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))) ?? {};
}

/** A folder and all those above it, the nearest first. */
export function foldersUpFrom(folder: string): string[] {
  return folder === dirname(folder) ? [folder] : [folder, ...foldersUpFrom(dirname(folder))];
}

/** The nearest manifest from a folder up: that of the package `name` in `node_modules`, or else the folder's own. */
export function nearestManifest(start: string, name?: string): Manifest {
  const folders = foldersUpFrom(start).map((folder) => (name ? join(folder, 'node_modules', name) : folder));
  const nearest = folders.find((folder) => existsSync(join(folder, 'package.json')));
  return nearest ? manifestIn(nearest) : {};
}
