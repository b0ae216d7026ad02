import type { Dependency } from '../../incremental/read.ts';
import type { Read } from '../../incremental/reads.ts';
import { digestOf } from '../../model/digest.ts';
import type { Collection } from '../../wiki/collection.ts';
import type { Entry } from '../../wiki/entry.ts';
import type { RecordedWiki } from '../../wiki/recorded-wiki.ts';
import type { Kept, Observer } from './adapter/observer.ts';
import { USE } from './uses.ts';

export interface Traced<Value> {
  readonly value: Value;
  readonly reads: readonly Read[];
  readonly tainted: boolean;
}

type NoteRead = (argument?: string) => void;

const stableDigests = new WeakMap<Entry, string>();

/** A digest of a tiddler without its text and its time of change, so that editing the text leaves it the same. */
function stableDigestOf(entry: Entry | undefined): string {
  if (!entry) return '';
  let digest = stableDigests.get(entry);
  if (digest === undefined) {
    const { text, stored, modified, origin: _origin, onlyIfLinked: _optional, role, ...rest } = entry.tiddler;
    // The engine sees no difference when a link gives a tiddler its page.
    const kind = role === 'system' ? 'page' : role;
    digest = digestOf(JSON.stringify([rest, kind, Boolean(text || stored), Boolean(modified)]));
    stableDigests.set(entry, digest);
  }
  return digest;
}

/** Records what TW5 reads, and notices when it reads untrusted content. */
export class Recorder implements Observer {
  /** Whether the work in hand has seen anything that an untrusted author wrote. Whoever deals with that clears it. */
  tainted = false;
  /** Tiddlers that the engine's code wrote while tainted. */
  readonly laundered = new Set<string>();
  /** Whether a write now belongs to a page. */
  isOnPage = false;
  readonly #wiki: RecordedWiki;
  readonly #notes: Record<'fields' | 'modified' | 'all' | 'list', NoteRead>;
  readonly #untrusted = new WeakMap<Collection, ReadonlySet<string>>();

  constructor(wiki: RecordedWiki, answerList: (question: string) => readonly string[]) {
    this.#wiki = wiki;
    const entryOf = (title: string): Entry | undefined => {
      const entry = wiki.collection.entries.get(title);
      // The engine finds such a note in its plugin, whether or not it has a page.
      return entry?.tiddler.origin?.plugin && entry.tiddler.role === 'page' ? undefined : entry;
    };
    const digestAll = (): string => {
      const listed = wiki.collection.listed();
      return digestOf(listed.map(({ title }) => stableDigestOf(entryOf(title))).join(''));
    };
    this.#notes = {
      fields: this.define('tw5-fields', (title) => stableDigestOf(entryOf(title)), 'tiddler'),
      modified: this.define('tw5-modified', (title) => entryOf(title)?.tiddler.modified ?? '', 'tiddler'),
      all: this.define('tw5-all', () => wiki.memo('tw5-all', digestAll)),
      list: this.define('tw5-list', (question) => this.digestTitles(answerList(question))),
    };
    this.define(USE, () => '', 'outline');
  }

  /** Adds a kind of read whose answer is worked out only when someone checks it. */
  define(kind: string, answer: (argument: string) => string, dependsOn?: Dependency): NoteRead {
    return this.#wiki.reads.defineNote(kind, answer, dependsOn);
  }

  get untrusted(): ReadonlySet<string> {
    const { collection } = this.#wiki;
    let titles = this.#untrusted.get(collection);
    if (!titles) {
      titles = new Set(collection.tiddlers().flatMap(({ title, trusted }) => (trusted ? [] : title)));
      this.#untrusted.set(collection, titles);
    }
    return titles;
  }

  /** Changes with the titles, and with whether they taint. */
  digestTitles(titles: readonly string[]): string {
    return digestOf(JSON.stringify([titles, this.#namesUntrusted(titles)]));
  }

  exists(title: string): void {
    this.#wiki.has(title);
  }

  fields(title: string): void {
    this.#notes.fields(title);
    if (this.untrusted.has(title) || this.laundered.has(title)) this.tainted = true;
  }

  text(title: string): void {
    this.#wiki.textOf(title);
  }

  modified(title: string): void {
    this.#notes.modified(title);
  }

  scan(): void {
    this.#notes.all();
    if (this.untrusted.size > 0) this.tainted = true;
  }

  everything(): void {
    this.scan();
    this.#wiki.readEverything();
  }

  wrote(title: string): void {
    if (this.tainted) this.laundered.add(title);
    // The answers that were recorded hold for the wiki without the page's own writes.
    if (this.isOnPage) this.#wiki.readEverything();
  }

  list(question: string, answer: () => readonly string[]): readonly string[] {
    this.#notes.list(question);
    const titles = this.trace(answer).value;
    if (this.#namesUntrusted(titles)) this.tainted = true;
    return titles;
  }

  keep<Value>(make: () => Value): Kept<Value> {
    const traced = this.trace(make);
    return {
      use: () => this.replay(traced),
      isOnlyAbout: (title) =>
        traced.reads.every(({ kind, argument }) => argument === title && (kind === 'tw5-fields' || kind === 'text')),
    };
  }

  /** Runs work and returns its reads and its taint. The caller takes them on only by calling `replay`. */
  trace<Value>(work: () => Value): Traced<Value> {
    const outer = this.tainted;
    this.tainted = false;
    try {
      const { value, reads } = this.#wiki.reads.track(work);
      return { value, reads, tainted: this.tainted };
    } catch (error) {
      // The failure may reach the page, and what it depends on is lost.
      this.#wiki.readEverything();
      throw error;
    } finally {
      this.tainted = outer;
    }
  }

  replay<Value>({ value, reads, tainted }: Traced<Value>): Value {
    this.#wiki.reads.replay(reads);
    if (tainted) this.tainted = true;
    return value;
  }

  #namesUntrusted(titles: readonly string[]): boolean {
    const { untrusted } = this;
    return untrusted.size > 0 && titles.some((title) => untrusted.has(title) || this.laundered.has(title));
  }
}
