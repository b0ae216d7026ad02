import type { Bag, BagSource } from '../model/bag.ts';
import type { Diagnostic } from '../model/diagnostics.ts';
import type { Recipe } from '../model/recipe.ts';
import type { Tiddler } from '../model/tiddler.ts';
import type { Changes } from './disk.ts';

/** What one folder, or one list of files, holds. */
export interface FolderContent {
  readonly tiddlers: readonly Tiddler[];
  readonly diagnostics: readonly Diagnostic[];
  /** Absolute. */
  readonly watched: readonly string[];
}

/** What a source says of one of its bags. */
export type BagFacts = Partial<
  Pick<Bag, 'name' | 'description' | 'policy' | 'wikitext' | 'gitIgnored' | 'isAllPublic' | 'cascades' | 'core'> &
    Pick<BagSource, 'encoding'>
>;

export interface BagContent extends BagFacts {
  /** A later layer overrides an earlier one on purpose. Within a layer, a title that comes twice is a mistake. */
  readonly layers: readonly (readonly Tiddler[])[];
}

export interface SourceContent {
  readonly bags: readonly BagContent[];
  readonly recipes?: readonly Recipe[];
  /** Further bags that its recipes name by their address. */
  readonly remotes?: readonly BagSource[];
  readonly diagnostics: readonly Diagnostic[];
  readonly watched: readonly string[];
}

/** One source of the site. It keeps what it has read, and reads again only what has changed. */
export interface Source {
  read(changed: Changes): SourceContent | Promise<SourceContent>;
}
