// What live pages and the download hand to a TiddlyWiki in the reader's browser.

/** What the text of a tiddler that is sent as HTML starts with. */
export const RENDERED_START = '<div class="tp-rendered">';

/** The single-file wiki, from a recipe's folder. */
export const DOWNLOAD_FILE = 'api/wiki.html';

/** A tiddler in the shape of TW5's JSON. */
export type SentFields = Readonly<Record<string, string>> & { readonly title: string };

export interface SentTiddler {
  readonly fields: SentFields;
  /** `html` is the page's body in place of its source. A `file` has no text: its bytes are an attachment's. */
  readonly form: 'source' | 'html' | 'file' | 'plugin';
  /** Why it goes, in a few words. */
  readonly reason: string;
  /** The tiddlers in a plugin's text. */
  readonly shadows?: readonly SentFields[];
}

export interface SentTiddlers {
  readonly tiddlers: readonly SentTiddler[];
  /** The pages that links may lead to, as pairs of title and address. */
  readonly addresses: readonly (readonly [title: string, url: string])[];
}

/** All that one recipe's site sends. Every call is recorded. */
export interface Sending {
  isLive(title: string): boolean;
  livePages(): readonly string[];
  /** What every reader can fetch. */
  shared(): SentTiddlers;
  /** What an unlisted live page needs beyond that. It goes in the page, since the shared data must not name it. */
  ownOf(title: string): SentTiddlers;
}

/** TiddlyWiki itself, as the installed package has it. */
export interface TiddlyWikiFiles {
  /** Its scripts in the order in which they run, and the stylesheet of its start. */
  readonly boot: readonly SentFields[];
  readonly core: SentFields;
  /** The themes of a new wiki. */
  readonly themes: readonly SentFields[];
}
