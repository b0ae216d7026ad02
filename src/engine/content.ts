import type { Project } from '../config/settings.ts';
import { type Diagnostic, hasErrors } from '../model/diagnostics.ts';
import { RecipeResolver, type Selection } from '../select/resolver.ts';
import { SourceReader, type Sources } from '../sources/source-reader.ts';
import { GitDates } from './git-dates.ts';

export interface LoadedContent {
  readonly sources: Sources;
  /** Empty when the sources have errors. */
  readonly selections: readonly Selection[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Reads a project's sources and resolves its recipes, again and again. */
export class ContentLoader {
  readonly #reader: SourceReader;
  readonly #selector: RecipeResolver;
  readonly gitDates: GitDates;

  constructor(project: Pick<Project, 'settings' | 'registry'>) {
    this.#reader = new SourceReader(project);
    this.#selector = new RecipeResolver(project);
    this.gitDates = new GitDates(project.settings);
  }

  /** `changed` holds the paths that changed since the last call. Without it, everything is read. */
  async load(changed?: ReadonlySet<string>): Promise<LoadedContent> {
    const sources = await this.#reader.read(changed);
    if (hasErrors(sources.diagnostics)) return { sources, selections: [], diagnostics: sources.diagnostics };
    const { selections, diagnostics } = this.#selector.select(sources);
    const all = [...sources.diagnostics, ...diagnostics];
    return { sources, selections: this.gitDates.apply(selections, all), diagnostics: all };
  }
}
