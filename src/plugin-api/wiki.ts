import type { Filter, WikiTiddler } from '../model/tiddler.ts';

/**
 * The published content of one recipe. Every call is recorded, and the result that made it is redone when the
 * answer changes. Lists leave out unlisted tiddlers.
 */
export interface Wiki {
  get(title: string): WikiTiddler | undefined;
  has(title: string): boolean;
  /** Every tiddler, system tiddlers and attachments included, by title. */
  all(): readonly WikiTiddler[];
  /** The tiddlers that have a listed page, by title. */
  pages(): readonly WikiTiddler[];
  /** The tiddlers with a tag, in the order that `list`, `list-before` and `list-after` give them, else by title. */
  tagged(tag: string): readonly WikiTiddler[];
  /** The tags that have a tag page, by name. */
  tags(): readonly string[];
  filter(filter: Filter): readonly WikiTiddler[];
  /** The address of a tiddler's page or file, base path included. */
  urlOf(title: string): string | undefined;
  /** The address of a tag's page, base path included. */
  tagUrl(tag: string): string | undefined;
  /** A text file, by its path from the site's folder. Throws if it is missing or lies outside that folder. */
  readFile(path: string): string;
  /** The time of the build, or `SOURCE_DATE_EPOCH`. */
  now(): Date;
}
