/** A feed, apart from its format. Addresses are absolute if the site has a URL. */
export interface Feed {
  readonly id: string;
  readonly title: string;
  readonly description?: string;
  readonly language: string;
  readonly author?: string;
  readonly icon?: string;
  /** Its own address. */
  readonly url: string;
  /** The address of the page that it goes with. */
  readonly pageUrl: string;
  /** Newest first. */
  readonly entries: readonly FeedEntry[];
}

export interface FeedEntry {
  readonly id: string;
  readonly title: string;
  readonly url: string;
  /** Plain text. */
  readonly summary?: string;
  readonly html: string;
  readonly authors: readonly string[];
  readonly categories: readonly string[];
  readonly published?: Date;
  readonly updated?: Date;
}
