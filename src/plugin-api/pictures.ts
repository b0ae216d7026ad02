export interface ConvertedPicture {
  /** What to publish at the picture's own address, in the same format. By default, what `clean` gives. */
  readonly content?: Uint8Array;
  /** The copies for its `srcset`. */
  readonly sizes?: readonly { readonly width: number; readonly extension: string; readonly content: Uint8Array }[];
}

/** Changes the pictures that a site publishes. */
export interface Pictures {
  /** Change it whenever the two functions would give other results. */
  readonly key: string;
  /** Runs wherever a picture's bytes leave: as a file, in the data export, or inside a `data:` address. */
  clean?(bytes: Uint8Array): Uint8Array;
  /**
   * Slow work on a cleaned picture that a note shows or links to. Several run at once, and their results are cached by
   * content. If it throws, the picture is published unconverted, with a warning. The last plugin that has one does it.
   */
  convert?(bytes: Uint8Array, picture: { readonly type: string; readonly isShown: boolean }): Promise<ConvertedPicture>;
}
