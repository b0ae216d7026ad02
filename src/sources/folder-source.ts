import { dirname, join } from 'node:path';
import type { AppSettings } from './app-settings.ts';
import { BAG_FILE, readBagFile } from './bag-file.ts';
import type { Boundary } from './boundary.ts';
import { type Changes, statOf } from './disk.ts';
import type { FolderContent, Source, SourceContent } from './source.ts';
import { TiddlerFolder } from './tiddler-folder.ts';

export const WIKI_INFO = 'tiddlywiki.info';

/** Old and deleted versions of notes, which lack what has since been added to hide them. */
export const LOGSEQ_BACKUPS = /(?:^|\/)logseq\/(?:bak|version-files)\//;

/** A plain folder of tiddler files. */
export class FolderSource implements Source {
  readonly #path: string;
  readonly #boundary: Boundary;
  #opened: { key: string; folder: TiddlerFolder } | undefined;

  constructor(path: string, boundary: Boundary) {
    this.#path = path;
    this.#boundary = boundary;
  }

  async read(changed: Changes): Promise<SourceContent> {
    const bagFile = join(this.#path, BAG_FILE);
    const { facts, diagnostics } = readBagFile(bagFile, this.#boundary.nameOf(bagFile));
    const app = this.#boundary.readAppSettings(this.#path);
    const content = await this.#readFolder(facts.encoding, app, changed);
    const isInWiki = statOf(join(dirname(this.#path), WIKI_INFO)) !== undefined;
    return {
      bags: [
        { ...(isInWiki && { wikitext: 'tw5' }), ...facts, isAllPublic: app.isAllPublic, layers: [content.tiddlers] },
      ],
      diagnostics: [...diagnostics, ...app.diagnostics, ...content.diagnostics],
      watched: [...content.watched, ...app.watched],
    };
  }

  /** Under another encoding or other settings, every file is read anew. */
  #readFolder(encoding: string | undefined, app: AppSettings, changed: Changes): Promise<FolderContent> {
    const key = JSON.stringify([encoding, app.inVault, app.excluded]);
    if (this.#opened?.key === key) return this.#opened.folder.read(changed);
    const layout = { source: this.#path, inWiki: false, ignored: LOGSEQ_BACKUPS };
    this.#opened = { key, folder: new TiddlerFolder(this.#path, layout, this.#boundary.with({ encoding, app })) };
    return this.#opened.folder.read(undefined);
  }
}
