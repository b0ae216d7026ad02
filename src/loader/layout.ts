import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../model/attempt.ts';
import { compareText } from '../model/order.ts';

const CODE_ENDINGS = ['.ts', '.mts', '.js', '.mjs'];

export const DEFAULT_OUT = 'dist';

export const isFolder = (path: string): boolean => attempt(() => statSync(path).isDirectory()) ?? false;
export const isFile = (path: string): boolean => attempt(() => statSync(path).isFile()) ?? false;
export const isCodeFile = (name: string): boolean => CODE_ENDINGS.some((ending) => name.endsWith(ending));

/** Whether a source is an address, such as `https://…` or a plugin's `notion:…`, rather than a path. */
export const hasScheme = (source: string): boolean => /^[a-z][a-z\d+.-]+:/i.test(source);

/** What a folder holds, in name order. Nothing, if it is missing. */
export function namesIn(folder: string): string[] {
  return isFolder(folder) ? readdirSync(folder).sort(compareText) : [];
}

/** The files that a module may be, given its path without an ending. */
export const codeFilesFor = (stem: string): string[] => CODE_ENDINGS.map((ending) => stem + ending);

/** The files that a folder's config may be, the preferred first. */
export const configFilesIn = (folder: string): string[] => codeFilesFor(join(folder, 'site.config'));

/** Whether the working folder has a config or a `plugins/` folder. */
export const mayHavePlugins = (): boolean => configFilesIn('.').some(isFile) || isFolder('plugins');

export function textIn(file: string): string {
  return isFile(file) ? readFileSync(file, 'utf8') : '';
}
