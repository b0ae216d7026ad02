import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { configFilesIn, isFolder } from '../loader/layout.ts';
import { DiagnosticError } from '../model/diagnostics.ts';
import { lstatOf } from '../sources/disk.ts';
import { buildTime } from '../wiki/recorded-wiki.ts';
import type { Run } from './command.ts';
import { packedCopy } from './packed-copy.ts';
import { INSTALL_COPY, starterSite, starterTooling } from './starter-site.ts';
import { neutralise, print } from './terminal.ts';

/** A link counts, even one that leads nowhere. */
const isTaken = (path: string): boolean => lstatOf(path) !== undefined;

/** What stands where one of a file's folders must be. */
function obstacleAbove(file: string): string | undefined {
  const folder = dirname(file);
  if (isFolder(folder) || folder === file) return undefined;
  return isTaken(folder) ? folder : obstacleAbove(folder);
}

export const run: Run = async ({ operands: [name = '.'] }) => {
  const folder = resolve(name);
  const site = starterSite(buildTime());
  const hasOwnManifest = isTaken(join(folder, 'package.json'));
  const files = { ...site, ...starterTooling(packedCopy(), hasOwnManifest) };
  const pathsOf = (some: object): string[] => Object.keys(some).map((file) => join(folder, file));
  const obstacles = new Set([
    ...[...configFilesIn(folder), ...pathsOf(site)].filter(isTaken),
    ...pathsOf(files).flatMap((path) => obstacleAbove(path) ?? []),
  ]);
  if (obstacles.size > 0) {
    const message = 'This is in the way of the starter site, so nothing was written.';
    const problem = { code: 'in-the-way', message, hint: 'Name a new or empty folder.' };
    throw new DiagnosticError(...Array.from(obstacles, (path) => ({ ...problem, file: relative('.', path) })));
  }

  for (const [file, content] of Object.entries(files)) {
    const path = join(folder, file);
    const isKept = isTaken(path);
    if (!isKept) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content, { flag: 'wx' });
    }
    print(neutralise(`${isKept ? 'Kept your' : 'Wrote'} ${relative('.', path)}`));
  }
  const where = folder === resolve() ? '' : ` in ${neutralise(name)}`;
  print(`\nRun "tidpress dev"${where} to see the site, or "tidpress build" to write it to dist/.`);
  print('The site keeps a copy of tidpress for its workflow. tools/README.md says how to upgrade it.');
  if (hasOwnManifest) print(`To name the copy in your package.json, run "${INSTALL_COPY}".`);
  return 0;
};
