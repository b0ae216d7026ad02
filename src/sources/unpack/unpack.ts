import { constants, copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative } from 'node:path';
import type { Project } from '../../config/settings.ts';
import { codeOf, type Diagnostic, hasErrors, messageOf } from '../../model/diagnostics.ts';
import { isInside } from '../../model/paths.ts';
import { resolveLinks } from '../boundary.ts';
import { lstatOf, statOf } from '../disk.ts';
import { SourceReader } from '../source-reader.ts';
import { type PlannedFiles, planFiles } from './plan-files.ts';

export interface Unpacked {
  /** An error among them means that nothing was written. */
  readonly diagnostics: readonly Diagnostic[];
  readonly tiddlers: number;
  readonly files: number;
}

/** What is in the way: a file of the same name, or anything but a real folder where one must be. */
function obstacles(folder: string, files: PlannedFiles): string[] {
  const found = new Set<string>();
  if (lstatOf(folder) && !statOf(folder)?.isDirectory()) return [folder];
  for (const path of files.keys()) {
    const target = join(folder, path);
    if (lstatOf(target)) found.add(target);
    for (let at = dirname(target); at.length > folder.length; at = dirname(at))
      if (lstatOf(at)?.isDirectory() === false) found.add(at);
  }
  return [...found];
}

/** Writes all or nothing. */
function writeAll(folder: string, files: PlannedFiles): { target: string; error: unknown } | undefined {
  const made: string[] = [];
  for (const [path, content] of files) {
    const target = join(folder, path);
    try {
      const newFolder = mkdirSync(dirname(target), { recursive: true });
      if (newFolder) made.push(newFolder);
      if (typeof content === 'string' || content instanceof Uint8Array) writeFileSync(target, content, { flag: 'wx' });
      else copyFileSync(content.path, target, constants.COPYFILE_EXCL);
      made.push(target);
    } catch (error) {
      if (codeOf(error) !== 'EEXIST' && lstatOf(target)?.isFile()) made.push(target);
      for (const own of made) rmSync(own, { recursive: true, force: true });
      return { target, error };
    }
  }
  return undefined;
}

/** Writes a project's sources into a folder as tiddler files that read back the same. It overwrites nothing. */
export async function unpack(project: Pick<Project, 'settings' | 'registry'>, folder: string): Promise<Unpacked> {
  const { cwd, bags: configs } = project.settings;
  const sources = await new SourceReader(project).read();
  const fail = (...problems: { path: string; code: string; message: string; hint: string }[]): Unpacked => {
    const errors = problems.map(
      ({ path, ...problem }): Diagnostic => ({ severity: 'error', file: relative(cwd, path) || '.', ...problem }),
    );
    return { diagnostics: [...sources.diagnostics, ...errors], tiddlers: 0, files: 0 };
  };
  if (hasErrors(sources.diagnostics)) return fail();
  const read = [...configs.map(({ source }) => source).filter((source) => isAbsolute(source)), ...sources.watched];
  if (read.some((source) => isInside(resolveLinks(source), resolveLinks(folder)))) {
    const message = 'This folder is part of the source, which is never written to.';
    return fail({ path: folder, code: 'inside-source', message, hint: 'Import into a folder elsewhere.' });
  }

  const isStore = sources.recipes.length > 0 || sources.bags.some(({ name }) => name !== configs[0]?.name);
  // A recipe goes on naming a remote bag by its address.
  const bags = sources.bags.filter(({ name }) => !/^https?:/.test(name));
  const files = planFiles({ bags, recipes: sources.recipes }, isStore);
  const inTheWay = obstacles(folder, files);
  if (inTheWay.length > 0) {
    const message = 'This exists already, and an import overwrites nothing.';
    return fail(
      ...inTheWay.map((path) => ({ path, code: 'exists', message, hint: 'Import into a new or empty folder.' })),
    );
  }
  const failure = writeAll(folder, files);
  if (failure) {
    const message = `This cannot be written (${codeOf(failure.error) ?? messageOf(failure.error)}), so the import is undone.`;
    return fail({
      path: failure.target,
      code: 'unwritable',
      message,
      hint: "Check the folder's permissions and the free space.",
    });
  }
  const tiddlers = bags.reduce((sum, bag) => sum + bag.tiddlers.length, 0);
  return { diagnostics: sources.diagnostics, tiddlers, files: files.size };
}
