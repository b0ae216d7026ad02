import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

interface Manifest {
  readonly name?: string;
  readonly type?: string;
  readonly dependencies?: object;
  readonly devDependencies?: object;
  readonly peerDependencies?: object;
}

function readManifest(file: string | undefined): Manifest {
  try {
    return (file && JSON.parse(readFileSync(file, 'utf8'))) || {};
  } catch {
    return {};
  }
}

/** The nearest file with this path from the folder or from one above it. */
function findUp(start: string, path: string, accepts: (file: string) => boolean = existsSync): string | undefined {
  for (let folder = start; ; folder = dirname(folder)) {
    if (accepts(join(folder, path))) return join(folder, path);
    if (folder === dirname(folder)) return undefined;
  }
}

/** The `package.json` of the package that holds a file. */
export function manifestAbove(file: string): string | undefined {
  return findUp(dirname(file), 'package.json', (manifest) => readManifest(manifest).name !== undefined);
}

/** The site's dependencies that import tidpress. Compiled with the site, they too get the running copy. */
export function pluginPackagesOf(root: string): string[] {
  const { dependencies, devDependencies } = readManifest(findUp(root, 'package.json'));
  return Object.keys({ ...dependencies, ...devDependencies }).filter((name) => {
    const manifest = readManifest(findUp(root, join('node_modules', name, 'package.json')));
    return manifest.type === 'module' && 'tidpress' in { ...manifest.dependencies, ...manifest.peerDependencies };
  });
}
