import { dirname, join } from 'node:path';
import type { Diagnostic } from '../model/diagnostics.ts';
import { LIMITS } from '../model/limits.ts';
import { isInside } from '../model/paths.ts';
import { readText, statOf } from './disk.ts';
import { isJsonObject, parseJson } from './formats/json.ts';
import { type Report, reportTo } from './raw-tiddler.ts';

/** What the settings of Obsidian or Logseq say of a folder of notes. */
export interface AppSettings {
  readonly inVault: boolean;
  /** Whether Logseq is told to publish the pages that do not ask for it. */
  readonly isAllPublic: boolean;
  /** The absolute paths that are no content, each with the reason. */
  readonly excluded: readonly (readonly [path: string, reason: string])[];
  readonly watched: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

/** The files in which Obsidian's Templates and Templater name their folders, each with its key. */
const TEMPLATE_SETTINGS = [
  ['.obsidian/templates.json', 'folder'],
  ['.obsidian/plugins/templater-obsidian/data.json', 'templates_folder'],
] as const;
const LOGSEQ_CONFIG = 'logseq/config.edn';

/** The nearest folder, from this one up, that holds an entry. */
export function findFolderWith(entry: string, folder: string): string | undefined {
  if (statOf(join(folder, entry))) return folder;
  return dirname(folder) === folder ? undefined : findFolderWith(entry, dirname(folder));
}

function readSetting(path: string, key: string, report: Report): string | undefined {
  const source = readText(path, LIMITS.noteBytes, report);
  const data = source?.trim() ? parseJson(source, report) : undefined;
  return isJsonObject(data) && typeof data[key] === 'string' ? data[key] : undefined;
}

/** Reads the settings of the vault or graph that a folder is, or lies in. `root` is the site's folder. */
export function readAppSettings(folder: string, root: string, nameOf: (path: string) => string): AppSettings {
  const excluded: [string, string][] = [];
  const watched: string[] = [];
  const diagnostics: Diagnostic[] = [];
  const open = (top: string, name: string): [string, Report] => {
    const path = join(top, name);
    watched.push(path);
    const report = reportTo(diagnostics, nameOf(path));
    const hint = 'Until it is mended, the templates or hidden files that it names are read as notes.';
    return [path, (problem) => report({ ...problem, severity: 'warning', code: 'bad-app-settings', hint })];
  };
  const exclude = (top: string, name: string | undefined, reason: string): void => {
    const path = join(top, name?.trim() ?? '', '.');
    // Whoever names such a folder as the SOURCE means to build it.
    if (!isInside(path, top) && !isInside(path, root)) excluded.push([path, reason]);
  };

  const vault = findFolderWith('.obsidian', folder);
  if (vault) {
    for (const [name, key] of TEMPLATE_SETTINGS) {
      const [path, report] = open(vault, name);
      exclude(vault, readSetting(path, key, report), `it is in the vault's templates folder, which ${name} names`);
    }
  }

  const graph = findFolderWith(LOGSEQ_CONFIG, folder);
  let config = '';
  if (graph) {
    const [path, report] = open(graph, LOGSEQ_CONFIG);
    config = (readText(path, LIMITS.noteBytes, report) ?? '').replace(/("(?:[^"\\]|\\.)*")|;.*/g, '$1');
    const hidden = /[\s{,]:hidden\s*\[([^\]]*)\]/.exec(config)?.[1] ?? '';
    for (const [, name] of hidden.matchAll(/"([^"]*)"/g))
      exclude(graph, name, `${LOGSEQ_CONFIG} lists it under :hidden`);
  }
  const isAllPublic = /:(?:publishing\/)?all-pages-public\?\s+true/.test(config);
  return { inVault: vault !== undefined, isAllPublic, excluded, watched, diagnostics };
}
