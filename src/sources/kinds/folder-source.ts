import { dirname, join } from 'node:path';
import type { Diagnostic } from '../../model/diagnostics.ts';
import { readBagFile } from '../bag-file.ts';
import type { Boundary } from '../boundary.ts';
import { type Changes, statOf } from '../disk.ts';
import { readHugoConfig } from '../folder/hugo-config.ts';
import { TiddlerFolder } from '../folder/tiddler-folder.ts';
import { NamedCore } from '../named-core.ts';
import type { Source, SourceContent } from '../source.ts';

export const WIKI_INFO = 'tiddlywiki.info';

/** Old and deleted versions of notes, which lack what has since been added to hide them. */
export const LOGSEQ_BACKUPS = /(?:^|\/)logseq\/(?:bak|version-files)\//;

/** A plain folder of tiddler files. */
export class FolderSource implements Source {
  readonly #path: string;
  readonly #boundary: Boundary;
  readonly #core: NamedCore;
  #opened: { key: string; folder: TiddlerFolder } | undefined;

  constructor(path: string, boundary: Boundary) {
    this.#path = path;
    this.#boundary = boundary;
    this.#core = new NamedCore(path, boundary);
  }

  async read(changed: Changes): Promise<SourceContent> {
    const {
      facts: { coreName, ...facts },
      diagnostics,
    } = readBagFile(this.#path, this.#boundary);
    const named = this.#core.read(coreName, changed);
    const coreFile = named.watched.map((path) => this.#boundary.nameOf(path))[0];
    // The folder's reader takes the core for a wiki that was left there by mistake.
    const isAboutCore = ({ code, file }: Diagnostic): boolean => code === 'wiki-in-folder' && file === coreFile;
    await this.#readFolder(facts.encoding, changed);
    // Only a walk finds the vaults below the folder. If it found none that is new, this reads nothing.
    const { app, content } = await this.#readFolder(facts.encoding, new Set());
    const hugo = readHugoConfig(this.#path, (path) => this.#boundary.nameOf(path));
    const isInWiki = statOf(join(dirname(this.#path), WIKI_INFO)) !== undefined;
    return {
      bags: [
        {
          ...(isInWiki && { wikitext: 'tw5' }),
          ...facts,
          core: named.core,
          isAllPublic: app.isAllPublic,
          cascades: hugo.cascades,
          layers: [content.tiddlers],
        },
      ],
      diagnostics: [
        ...diagnostics,
        ...named.diagnostics,
        ...app.diagnostics,
        ...hugo.diagnostics,
        ...content.diagnostics.filter((one) => !isAboutCore(one)),
      ],
      watched: [...content.watched, ...app.watched, ...hugo.watched, ...named.watched],
    };
  }

  /** Under another encoding or other settings, every file is read anew. */
  async #readFolder(encoding: string | undefined, changed: Changes) {
    const app = this.#boundary.readAppSettings(this.#opened?.folder.appFolders ?? []);
    const key = JSON.stringify([encoding, app.vaults.toSorted(), app.excluded.toSorted()]);
    if (this.#opened?.key === key) return { app, content: await this.#opened.folder.read(changed) };
    const layout = { source: this.#path, inWiki: false, ignored: LOGSEQ_BACKUPS };
    this.#opened = { key, folder: new TiddlerFolder(this.#path, layout, this.#boundary.with({ encoding, app })) };
    return { app, content: await this.#opened.folder.read(undefined) };
  }
}
