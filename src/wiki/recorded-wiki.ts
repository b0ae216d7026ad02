import { basename, dirname, resolve } from 'node:path';
import type { Dependency } from '../incremental/read.ts';
import { Reads, type Tracked } from '../incremental/reads.ts';
import type { Filter, WikiTiddler } from '../model/tiddler.ts';
import type { Wiki } from '../plugin-api/wiki.ts';
import type { Addresses } from './addresses.ts';
import { Collection } from './collection.ts';
import { pageFinder } from './page-paths.ts';
import { readSiteFile } from './site-files.ts';

export interface WikiOptions {
  /** The site's folder. Without one, no file can be read. */
  readonly root?: string;
  readonly applyFilter: (filter: Filter, tiddlers: readonly WikiTiddler[]) => readonly WikiTiddler[];
}

/** The addresses of a wiki that is no site: each title is a relative link. */
export function bareAddresses(collection: Collection): Addresses {
  return {
    urlOf: (title) => (collection.get(title) ? encodeURIComponent(title.toWellFormed()) : undefined),
    tagUrl: () => undefined,
    attachmentAt: () => undefined,
    assetUrl: (name) => name,
  };
}

/** The time for macros that read the clock. */
export function buildTime(): Date {
  const epoch = process.env.SOURCE_DATE_EPOCH;
  return epoch && /^\d+$/.test(epoch) ? new Date(Number(epoch) * 1000) : new Date();
}

const OF_OUTLINE = { dependsOn: 'outline' } as const;

/** The wiki of one recipe. It outlives rebuilds: `update` gives it the new content. */
export class RecordedWiki implements Wiki {
  readonly reads = new Reads();
  readonly #options: WikiOptions;
  readonly #views = new WeakMap<WikiTiddler, WikiTiddler>();
  #collection = new Collection();
  #addresses = bareAddresses(this.#collection);
  #now = buildTime();
  #memos = new Map<string, Tracked<unknown>>();

  constructor(options: WikiOptions) {
    this.#options = options;
  }

  /** `collection` must have been made from the present one, if from any. */
  update(collection: Collection, addresses: Addresses = bareAddresses(collection), now: Date = buildTime()): void {
    const edited = addresses === this.#addresses ? collection.edited : undefined;
    this.#collection = collection;
    this.#addresses = addresses;
    this.#now = now;
    this.#memos = new Map();
    this.reads.nextRevision();
    if (!edited) return;
    this.reads.changedOnly('outline');
    if (collection.hasSameFields) this.reads.changedOnly('fields');
    this.reads.changedOnly(
      'tiddler',
      edited.map(({ title }) => title),
    );
  }

  /** The content itself, unrecorded: for answering reads and for keeping a copy in step. A new object each update. */
  get collection(): Collection {
    return this.#collection;
  }

  /** Does work once per update. Each use counts as making the work's reads. */
  memo<Value>(key: string, work: () => Value): Value {
    let memo = this.#memos.get(key) as Tracked<Value> | undefined;
    if (!memo) {
      memo = this.reads.track(work);
      this.#memos.set(key, memo);
    }
    this.reads.replay(memo.reads);
    return memo.value;
  }

  /** A tiddler's text is a read of its own, so that mending a typo leaves alone the pages that only list it. */
  readonly textOf = this.reads.define('text', (title) => this.#collection.get(title)?.text, {
    dependsOn: 'tiddler',
    fingerprint: (_text, title) => this.#collection.entries.get(title)?.textDigest ?? '',
  });

  readonly get = this.reads.define(
    'tiddler',
    (title) => {
      const tiddler = this.#collection.get(title);
      return tiddler && this.#viewOf(tiddler);
    },
    { dependsOn: 'tiddler', fingerprint: (_view, title) => this.#collection.entries.get(title)?.fieldsDigest ?? '' },
  );

  readonly has = this.reads.define('exists', (title) => this.#collection.entries.has(title), OF_OUTLINE);
  readonly roleOf = this.reads.define('role', (title) => this.#collection.get(title)?.role, OF_OUTLINE);
  readonly all = this.defineList('all', () => this.#collection.listed(), 'fields');
  readonly pages = this.defineList('pages', () => this.#collection.pages(), 'fields');
  readonly tagged = this.defineList('tagged', (tag) => this.#collection.tagged(tag), 'fields');
  readonly tags = this.reads.define('tags', () => this.#collection.tags(), OF_OUTLINE);
  readonly #url = this.reads.defineText('url', (title) => this.#addresses.urlOf(title) ?? '', 'outline');
  readonly #tagUrl = this.reads.defineText('tag-url', (tag) => this.#addresses.tagUrl(tag) ?? '', 'outline');
  readonly urlOf = (title: string): string | undefined => this.#url(title) || undefined;
  readonly tagUrl = (tag: string): string | undefined => this.#tagUrl(tag) || undefined;
  readonly attachmentAt = this.reads.define('attachment-at', (url) => this.#addresses.attachmentAt(url), OF_OUTLINE);
  readonly assetUrl = this.reads.define('asset-url', (name) => this.#addresses.assetUrl(name), OF_OUTLINE);
  readonly titleAtPath = this.reads.define('path', (key) => this.#collection.atPath(key)?.title, OF_OUTLINE);
  /** The page that a path from the site's root means. */
  readonly pageAt = this.reads.define(
    'page-at',
    (path) => this.#collection.keep('page-paths', () => pageFinder(this.#collection, this.#addresses))(path),
    OF_OUTLINE,
  );
  /** Whether any tiddler comes from a bag of this syntax. */
  readonly hasBagOf = this.reads.define(
    'has-bag-of',
    (wikitext) => this.#collection.tiddlers().some((tiddler) => tiddler.wikitext === wikitext),
    OF_OUTLINE,
  );
  readonly now = this.reads.define('clock', () => new Date(this.#now));

  /** For work that cannot say what it read: it is redone after any change. */
  readonly readEverything = this.reads.define('everything', () => undefined, {
    fingerprint: () => this.#collection.digest(),
  });

  readonly #query = this.defineList('filter', (query) => this.#options.applyFilter(query, this.#collection.listed()));
  readonly #file = this.reads.define('file', (path) => {
    // Read once, so that the answer that is recorded is the one that was used.
    return this.memo(`file:${path}`, () => readSiteFile(this.#options.root, path));
  });

  /** A settings file in or beside a bag's folder, by its path from the site's. Empty if it cannot be read. */
  readonly sideFile = this.reads.define('side-file', (path) => {
    const file = resolve(this.#options.root ?? '', path);
    const read = this.memo(`side-file:${path}`, () =>
      readSiteFile(this.#options.root && dirname(file), basename(file)),
    );
    return 'text' in read ? read.text : '';
  });

  filter(filter: Filter): readonly WikiTiddler[] {
    return typeof filter === 'string' ? this.#query(filter) : this.all().filter((tiddler) => filter(tiddler));
  }

  readFile(path: string): string {
    const file = this.#file(path);
    if ('refusal' in file) throw new Error(file.refusal);
    return file.text;
  }

  /** Adds a kind of read that lists tiddlers. It covers all of them but their texts. */
  defineList(
    kind: string,
    lookUp: (argument: string) => readonly WikiTiddler[],
    dependsOn?: Dependency,
  ): (argument?: string) => readonly WikiTiddler[] {
    const viewsOf = (argument: string): WikiTiddler[] =>
      // A copy, so that a caller who sorts the list in place disturbs nobody.
      this.memo(`${kind}:${argument}`, () => lookUp(argument).map((tiddler) => this.#viewOf(tiddler))).slice();
    return this.reads.define(kind, viewsOf, {
      dependsOn,
      fingerprint: (views) => this.#collection.fieldsDigestOf(views),
    });
  }

  /** A copy whose `text` records its being read. */
  #viewOf(tiddler: WikiTiddler): WikiTiddler {
    let view = this.#views.get(tiddler);
    if (!view) {
      const { text: _text, ...fields } = tiddler;
      view = Object.defineProperty(fields, 'text', this.#textProperty) as WikiTiddler;
      this.#views.set(tiddler, view);
    }
    return view;
  }

  readonly #textProperty = textProperty(this);
}

function textProperty(wiki: RecordedWiki): PropertyDescriptor {
  return {
    enumerable: true,
    get(this: WikiTiddler): string {
      return wiki.textOf(this.title) ?? '';
    },
  };
}
