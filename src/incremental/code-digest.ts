import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { digestOf } from '../model/digest.ts';
import { lazy } from '../model/lazy.ts';

/** Changes with tidpress's own code, the libraries that it renders with, and the runtime's Unicode and formats. */
export const codeDigest = lazy(() => {
  const folders = ['..', '../../themes'].map((folder) => fileURLToPath(new URL(folder, import.meta.url)));
  const code = folders.flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((file) => /(?<!\.d)\.[jt]s$/.test(file))
      .sort()
      .map((file) => readFileSync(join(folder, file))),
  );
  return digestOf(digestOf(Buffer.concat(code)) + dependencyVersions(import.meta.url) + process.version);
});

function dependencyVersions(moduleUrl: string): string {
  const sources = dirname(fileURLToPath(moduleUrl));
  const ancestors = [sources];
  for (let folder = sources; folder !== dirname(folder); folder = dirname(folder)) ancestors.push(dirname(folder));
  const manifestAt = (path: string): { version?: string; dependencies?: object } => {
    const file = ancestors
      .map((folder) => join(folder, path))
      .find((candidate) => statSync(candidate, { throwIfNoEntry: false }));
    return file ? JSON.parse(readFileSync(file, 'utf8')) : {};
  };
  const names = Object.keys(manifestAt('package.json').dependencies ?? {});
  return names.map((name) => manifestAt(`node_modules/${name}/package.json`).version).join();
}
