import { dirname, join } from 'node:path';
import { BAG_FILE, readBagFile } from './bag-file.ts';
import type { Boundary } from './boundary.ts';
import { type Changes, statOf } from './disk.ts';
import type { FolderContent, Source, SourceContent } from './source.ts';
import { TiddlerFolder } from './tiddler-folder.ts';

export const WIKI_INFO = 'tiddlywiki.info';

/** Old and deleted versions of notes, which lack what has since been added to hide them. */
const LOGSEQ_BACKUPS = /(?:^|\/)logseq\/(?:bak|version-files)\//;

/** A plain folder of tiddler files. */
export class FolderSource implements Source {
  readonly #path: string;
  readonly #boundary: Boundary;
  #opened: { encoding: string | undefined; folder: TiddlerFolder } | undefined;

  constructor(path: string, boundary: Boundary) {
    this.#path = path;
    this.#boundary = boundary;
  }

  async read(changed: Changes): Promise<SourceContent> {
    const bagFile = join(this.#path, BAG_FILE);
    const { facts, diagnostics } = readBagFile(bagFile, this.#boundary.nameOf(bagFile));
    const content = await this.#readFolder(facts.encoding, changed);
    const isInWiki = statOf(join(dirname(this.#path), WIKI_INFO)) !== undefined;
    return {
      bags: [{ ...(isInWiki && { wikitext: 'tw5' }), ...facts, layers: [content.tiddlers] }],
      diagnostics: [...diagnostics, ...content.diagnostics],
      watched: content.watched,
    };
  }

  /** Under another encoding, every file is read anew. */
  #readFolder(encoding: string | undefined, changed: Changes): Promise<FolderContent> {
    if (this.#opened && this.#opened.encoding === encoding) return this.#opened.folder.read(changed);
    const layout = { source: this.#path, inWiki: false, ignored: LOGSEQ_BACKUPS };
    this.#opened = { encoding, folder: new TiddlerFolder(this.#path, layout, this.#boundary.withEncoding(encoding)) };
    return this.#opened.folder.read(undefined);
  }
}
