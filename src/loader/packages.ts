import { dirname, join } from 'node:path';
import { foldersUpFrom, manifestIn, nearestManifest } from '../incremental/manifests.ts';

/** The `package.json` of the package that holds a file. */
export function manifestAbove(file: string): string | undefined {
  const folder = foldersUpFrom(dirname(file)).find((candidate) => manifestIn(candidate).name !== undefined);
  return folder && join(folder, 'package.json');
}

/** The site's dependencies that import tidpress. Compiled with the site, they too get the running copy. */
export function pluginPackagesOf(root: string): string[] {
  const { dependencies, devDependencies } = nearestManifest(root);
  return Object.keys({ ...dependencies, ...devDependencies }).filter((name) => {
    const manifest = nearestManifest(root, name);
    return manifest.type === 'module' && 'tidpress' in { ...manifest.dependencies, ...manifest.peerDependencies };
  });
}
