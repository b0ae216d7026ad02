import type { Result, Tracked } from '../../incremental/reads.ts';
import { seededRandom } from '../../model/clock.ts';
import { messageOf } from '../../model/diagnostics.ts';
import { digestOf } from '../../model/digest.ts';
import type { WikiTiddler } from '../../model/tiddler.ts';
import type { RenderHost } from '../../render/session.ts';
import type { Collection } from '../../wiki/collection.ts';
import { ClassicPlugins } from '../classic/scripting/plugins.ts';
import { needsParsing } from './adapter/queries.ts';
import { fieldsOf } from './adapter/store.ts';
import { TiddlyWiki } from './adapter/tiddlywiki.ts';
import type { Variables } from './adapter/types.ts';
import { type CodeProblem, FatalCodeError, isCode } from './adapter/wiki-code.ts';
import { frameOf, type ViewTemplates } from './frame.ts';
import { digestGlobal, type Global, importGlobals } from './globals.ts';
import { Recorder } from './recorder.ts';
import { ScanningFilters } from './scanning-filters.ts';

interface Started {
  readonly engine: TiddlyWiki;
  readonly filters: ScanningFilters;
  readonly codeDigest: string;
  /** What the start read, with the answers. */
  start: Result<unknown>;
}

interface Surroundings {
  readonly globals: ReadonlyMap<string, Global>;
  readonly frame: ViewTemplates;
}

/** The engine of one recipe. It starts when first needed, and again when its plugins or their settings change. */
export class Runtime {
  readonly recorder: Recorder;
  /** The end of every chain of variables. Looking a name up in it is a read. */
  readonly globalVariables: Variables;
  readonly #host: RenderHost;
  readonly #adapt: (engine: TiddlyWiki) => void;
  readonly #notes: Record<'engine' | 'frame' | 'filter', (argument?: string) => void>;
  #started: Started | undefined;
  #collection: Collection | undefined;
  #surroundings: Surroundings | undefined;
  /** Code that must be left out, for as long as the wiki's code is the same. */
  #banned = { codeDigest: '', problems: [] as CodeProblem[], isNew: false };
  #isStarting = false;
  #seed = '';
  #draws = 0;

  /** `adapt` is given each newly started engine. */
  constructor(host: RenderHost, adapt: (engine: TiddlyWiki) => void) {
    this.#host = host;
    this.#adapt = adapt;
    const recorder = new Recorder(host.wiki, (question) => this.#answerList(question));
    this.recorder = recorder;
    this.#notes = {
      engine: recorder.define('tw5-plugins', () => {
        const { codeDigest, start } = this.#current();
        return digestOf(JSON.stringify([codeDigest, start.reads.map((read) => [String(read), read.answer])]));
      }),
      frame: recorder.define('tw5-templates', () => digestOf(JSON.stringify(this.#around().frame))),
      filter: recorder.define('tw5-filter', (question) => this.#answerFilter(question)),
    };
    const noteGlobal = recorder.define('tw5-global', (name) => digestGlobal(this.#around().globals.get(name)));
    const noteNames = recorder.define('tw5-globals', () => digestOf([...this.#around().globals.keys()].join('\n')));
    const lookUp = (name: string | symbol) => {
      if (typeof name !== 'string') return undefined;
      noteGlobal(name);
      const global = this.#around().globals.get(name);
      if (global?.tainted) recorder.tainted = true;
      return global?.variable;
    };
    this.globalVariables = new Proxy(Object.create(null), {
      get: (_target, name) => lookUp(name),
      has: (_target, name) => lookUp(name) !== undefined,
      getOwnPropertyDescriptor: (_target, name) => {
        noteNames();
        const isDefined = this.#around().globals.has(String(name));
        return isDefined ? { get: () => lookUp(name), enumerable: true, configurable: true } : undefined;
      },
      ownKeys: () => {
        noteNames();
        return [...this.#around().globals.keys()];
      },
    });
  }

  /** The engine, showing today's content. */
  engine(): TiddlyWiki {
    this.#notes.engine();
    return this.#current().engine;
  }

  frame(): ViewTemplates {
    this.#notes.frame();
    return this.#around().frame;
  }

  /** What went wrong with the wiki's plugins and modules. */
  problems(): CodeProblem[] {
    const { code } = this.engine();
    return [...this.#banned.problems, ...code.problems];
  }

  /** Runs one page's work with nothing left over from another. */
  onPage<Result>(seed: string, work: () => Result): Result {
    const { recorder } = this;
    if (recorder.isOnPage) return work();
    const engine = this.engine();
    this.#around();
    const laundered = [...recorder.laundered];
    this.#seed = seed;
    this.#draws = 0;
    recorder.isOnPage = true;
    try {
      return work();
    } finally {
      recorder.isOnPage = false;
      recorder.trace(() => engine.startPage());
      recorder.laundered.clear();
      for (const title of laundered) recorder.laundered.add(title);
    }
  }

  /** Drops an engine that was stopped midway. Says whether it was still starting, and will get further next time. */
  recover(): boolean {
    const canRetry = this.#isStarting && this.#banned.isNew;
    this.#banned.isNew = false;
    this.#isStarting = false;
    this.#started = undefined;
    this.recorder.isOnPage = false;
    this.recorder.tainted = false;
    return canRetry;
  }

  #answerList(question: string): readonly string[] {
    const { queries, code } = this.#current().engine;
    return needsParsing(question) ? code.limited(() => queries.answer(question)) : queries.answer(question);
  }

  #answerFilter(question: string): string {
    try {
      return this.#current().filters.answer(question);
    } catch (error) {
      this.recover();
      return `failed: ${messageOf(error)}`;
    }
  }

  #around(): Surroundings {
    const { engine } = this.#current();
    this.#surroundings ??= this.recorder.trace(() => {
      this.#seed = '';
      this.#draws = 0;
      const globals = engine.code.limited(() => importGlobals(engine, this.recorder));
      return { globals, frame: frameOf(engine, globals) };
    }).value;
    return this.#surroundings;
  }

  #current(): Started {
    const { collection, reads } = this.#host.wiki;
    if (this.#started && this.#collection === collection) return this.#started;
    this.#collection = collection;
    this.#surroundings = undefined;
    const code = collection.tiddlers().filter(isCode);
    const versions = code.map((tiddler) => [fieldsOf(tiddler), collection.entries.get(tiddler.title)?.textDigest]);
    const codeDigest = digestOf(JSON.stringify(versions));

    const last = this.#started;
    if (last?.codeDigest === codeDigest) {
      last.engine.store.show(collection);
      if (!reads.staleRead(last.start)) return last;
    }
    if (this.#banned.codeDigest !== codeDigest) this.#banned = { codeDigest, problems: [], isNew: false };
    this.#isStarting = true;
    const start = this.#start(collection, code);
    const engine = start.value;
    this.#isStarting = false;
    this.#adapt(engine);
    const filters = new ScanningFilters(engine, {
      recorder: this.recorder,
      note: this.#notes.filter,
      isMacro: (name) =>
        Object.hasOwn(engine.$tw.macros, name) ||
        this.#host.registry.macros.has(name) ||
        ClassicPlugins.of(this.#host.wiki).ownerOf(name) !== undefined,
      draws: () => this.#draws,
    });
    // Answering a read may need the engine, so it counts as started first.
    const started: Started = { engine, filters, codeDigest, start: reads.record({ value: engine, reads: [] }) };
    this.#started = started;
    started.start = reads.record(start);
    return started;
  }

  #start(collection: Collection, wanted: readonly WikiTiddler[]): Tracked<TiddlyWiki> {
    const { recorder } = this;
    const world = {
      // Libraries read the clock as they load. That must not make every page depend on it.
      now: () => (this.#isStarting ? 0 : this.#host.wiki.now().getTime()),
      random: () => seededRandom(this.#seed, this.#draws++),
    };
    const { problems } = this.#banned;
    for (;;) {
      const code = wanted.filter(({ title }) => !problems.some((problem) => [title, ''].includes(problem.title)));
      this.#seed = '';
      this.#draws = 0;
      recorder.laundered.clear();
      try {
        return recorder.trace(() => new TiddlyWiki({ collection, code, observer: recorder, world }));
      } catch (error) {
        if (code.length === 0) throw error;
        const isTraced = error instanceof FatalCodeError && code.some(({ title }) => title === error.problem.title);
        const message = `The wiki's plugins keep TiddlyWiki from starting, so all are left out: ${messageOf(error)}`;
        problems.push(isTraced ? error.problem : { title: '', message });
        this.#banned.isNew = true;
      }
    }
  }
}
