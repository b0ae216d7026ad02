import { attempt } from './attempt.ts';
import type { Wikitext } from './content-types.ts';
import type { Policy } from './policy.ts';
import type { ClassicCore, Tiddler } from './tiddler.ts';

/** The `cascade` of a Hugo site's config. Paths start at the site's folder. */
export interface SiteCascade {
  readonly file: string;
  /** The folder of the notes that it holds for. */
  readonly folder: string;
  /** As they would be in a note's front matter. */
  readonly fields: Tiddler['fields'];
}

/** A named collection of tiddlers, each with its own title. */
export interface Bag {
  readonly name: string;
  readonly description: string;
  readonly policy: Policy;
  /** The syntax of tiddlers that have no type. */
  readonly wikitext: Wikitext;
  readonly tiddlers: readonly Tiddler[];
  /** The files of its tiddlers that git is told to ignore, as their origins name them. */
  readonly gitIgnored?: readonly string[];
  /** Whether the author's own tool is set to publish the notes that do not ask for it. */
  readonly isAllPublic?: boolean;
  readonly cascades?: readonly SiteCascade[];
  /** The TiddlyWiki Classic that it was saved with, or that it names. */
  readonly core?: ClassicCore;
}

/** Where a bag comes from. What is set here wins over what the source says of itself. */
export interface BagSource {
  readonly name: string;
  /** An absolute path or a URL. */
  readonly source: string;
  readonly description?: string;
  readonly policy?: Policy;
  readonly wikitext?: Wikitext;
  /** That of its files that are not Unicode. */
  readonly encoding?: string;
}

/** Whether a bag can name this as its encoding. */
export function isEncodingLabel(label: unknown): label is string {
  return typeof label === 'string' && attempt(() => new TextDecoder(label)) !== undefined;
}
