import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { cached } from '../../model/cached.ts';
import { type IgnoreRule, lastRuleFor, parseIgnoreRule } from '../../model/glob.ts';
import { LIMITS } from '../../model/limits.ts';
import { isInside, pathFrom } from '../../model/paths.ts';
import { rememberedFilter } from '../../model/remembered.ts';
import type { Tiddler } from '../../model/tiddler.ts';
import { type Changes, readText, statOf } from '../disk.ts';
import { askRepository } from '../git.ts';
import { findFolderWith } from './app-settings.ts';

const IGNORE_FILE = '.gitignore';
const EXCLUDE_FILE = '.git/info/exclude';

/** The rules of one file, with the folder that they start at. */
interface RuleFile {
  readonly folder: string;
  readonly rules: readonly IgnoreRule[];
}

interface FolderRules {
  readonly isIgnored: boolean;
  /** The nearest first. */
  readonly files: readonly RuleFile[];
}

function readRules(folder: string, name: string): RuleFile[] {
  const path = resolve(folder, name);
  const lines = (statOf(path)?.isFile() && readText(path, LIMITS.noteBytes, () => {})?.split('\n')) || [];
  // To git, braces are plain and capitals count.
  const globs = lines.filter((line) => !line.startsWith('#')).map((line) => line.trimEnd().replace(/[{}]/g, '\\$&'));
  const rules = globs.flatMap((glob) => parseIgnoreRule(glob, '') ?? []);
  return rules.length > 0 ? [{ folder, rules }] : [];
}

function matches(files: readonly RuleFile[], path: string, isFolder: boolean): boolean {
  for (const { folder, rules } of files) {
    const rule = lastRuleFor(rules, pathFrom(folder, path), isFolder);
    if (rule) return !rule.isException;
  }
  return false;
}

/** The file in which the user lists what git ignores in all their repositories. */
function globalRulesOf(repository: string): string {
  const named = askRepository(repository, ['config', '--path', 'core.excludesFile'])?.trim();
  return resolve(repository, named || join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'git/ignore'));
}

/** Finds the files of one source folder that git is told to ignore. */
export class GitIgnored {
  readonly #source: string;
  readonly #root: string;
  readonly #top: string;
  /** The files of rules that hold for the whole repository, those that win first. */
  readonly #excludeFiles = [EXCLUDE_FILE];
  readonly #folders = new Map<string, FolderRules>();
  #ignoredIn = this.#newFilter();
  #tracked: ReadonlySet<string> | undefined;
  /** The files of rules that lie outside the source. */
  readonly watched: string[] = [];

  /** `root` is the site's folder, from which origins name their files. */
  constructor(source: string, root: string) {
    this.#source = source;
    this.#root = root;
    const repository = findFolderWith('.git', source);
    this.#top = repository ?? (isInside(root, source) ? root : source);
    if (!repository) return;
    const globalRules = globalRulesOf(repository);
    this.#excludeFiles.push(globalRules);
    if (statOf(globalRules)?.isFile()) this.watched.push(globalRules);
    for (let at = source; at !== repository; at = dirname(at)) this.watched.push(join(dirname(at), IGNORE_FILE));
  }

  /** The ignored files of these tiddlers. There are none if git ignores them all: that source is just kept elsewhere. */
  among(layers: readonly (readonly Tiddler[])[], changed: Changes): Set<string> {
    const holdsRules = (path: string): boolean => basename(path) === IGNORE_FILE || this.watched.includes(path);
    if (!changed || [...changed].some((path) => holdsRules(path) || !statOf(path)?.isFile())) {
      this.#folders.clear();
      this.#ignoredIn = this.#newFilter();
      this.#tracked = undefined;
    }
    const ignored = new Set(layers.flatMap(this.#ignoredIn).flatMap(({ origin }) => origin?.file ?? []));
    const hasOthers = layers.some((layer) => layer.some(({ origin }) => origin && !ignored.has(origin.file)));
    return hasOthers ? ignored : new Set();
  }

  #newFilter(): (layer: readonly Tiddler[]) => Tiddler[] {
    const verdicts = new Map<string, boolean>();
    return rememberedFilter(
      ({ origin }) => origin && cached(verdicts, origin.file, () => this.#isIgnored(origin.file)),
    );
  }

  #isIgnored(file: string): boolean {
    const path = resolve(this.#root, file);
    const { isIgnored, files } = this.#rulesIn(dirname(path));
    return (isIgnored || matches(files, path, false)) && !this.#isTracked(path);
  }

  #rulesIn(folder: string): FolderRules {
    return cached(this.#folders, folder, () => {
      if (!isInside(this.#top, folder)) return { isIgnored: false, files: [] };
      const isTop = folder === this.#top;
      const above = isTop
        ? { isIgnored: false, files: this.#excludeFiles.flatMap((name) => readRules(folder, name)) }
        : this.#rulesIn(dirname(folder));
      const isIgnored = above.isIgnored || (!isTop && matches(above.files, folder, true));
      return { isIgnored, files: [...readRules(folder, IGNORE_FILE), ...above.files] };
    });
  }

  /** A file that was added by force is not ignored, whatever the rules say. */
  #isTracked(path: string): boolean {
    this.#tracked ??= new Set(
      askRepository(this.#source, ['ls-files', '-z'])
        ?.split('\0')
        .map((name) => join(this.#source, name)),
    );
    return this.#tracked.has(path);
  }
}
