import type { Script } from 'node:vm';
import { attempt } from '../../../model/attempt.ts';
import { cached } from '../../../model/cached.ts';
import { seedRandom } from '../../../model/clock.ts';
import type { Scope } from '../../../render/scope.ts';
import { Taint } from '../../../render/taint.ts';
import type { RecordedWiki } from '../../../wiki/recorded-wiki.ts';
import { type Failure, type Place, placeOf, Realm } from '../scripting/realm.ts';
import { SHADOWS } from '../shadows.ts';
import { installWindow } from './browser.ts';
import { CORE_FILENAME, type CoreFile, defaultCore } from './core-file.ts';
import { type ClassicGlobals, wrap } from './globals.ts';
import { modernise } from './modernise.ts';
import { RecipeStore } from './store.ts';

/** On whose behalf code is running. */
export interface Visit {
  /** Unset while plugins load. */
  readonly scope?: Scope;
  readonly line?: number;
  /** What a trusted author wrote for this run, such as the call of a macro. */
  readonly written?: string;
  /** Gets what the code shows with `alert`, `displayMessage` or `console`. */
  say(message: string, place: Place | undefined): void;
}

/** The core's functions that read the clock only to time themselves, or to stamp an event. */
const TIMES_ITSELF = /wikify|\bnow\b/i;

/** A context in which a Classic core runs, on the recipe's tiddlers. */
export class ClassicWindow {
  readonly realm: Realm;
  readonly globals: ClassicGlobals;
  readonly store: RecipeStore;
  readonly taint = new Taint();
  visit: Visit | undefined;
  /** Set once a run was stopped, since the state then depends on the machine's speed. */
  wasStopped = false;

  constructor(wiki: RecordedWiki) {
    const say = (message: string): void => this.visit?.say(message, placeOf(new Error()));
    // Were the core's timing of itself a read of the clock, no page could ever be kept for the next build.
    this.realm = new Realm(wiki, say, () => (this.#isTimingItself() ? 0 : wiki.now().getTime()));
    this.globals = this.realm.globals as ClassicGlobals;
    this.store = new RecipeStore(this.realm, wiki, this.taint);
    installWindow(this.realm);
    // The core words a date for the tooltip of every link, which took a tenth of the time of long lists.
    const worded = new Map<number, unknown>();
    wrap(this.globals.Date.prototype, 'toLocaleString', function (this: Date, word, ...args) {
      return args.length > 0 ? word(...args) : cached(worded, this.getTime(), word);
    });
  }

  /** As in a browser, a script that fails does not keep the next from running. */
  runScripts(scripts: readonly Script[]): void {
    for (const script of scripts) attempt(() => this.realm.run(script));
  }

  runCore(core: CoreFile): void {
    if (core === defaultCore()) modernise(this.globals, () => this.runScripts(core.scripts));
    else this.runScripts(core.scripts);
  }

  /** Does work for a visit, within a time limit. */
  run(visit: Visit, work: () => unknown, milliseconds?: number): Failure | undefined {
    const outer = this.visit;
    this.visit = visit;
    const failure = this.realm.attempt(work, milliseconds);
    this.visit = outer;
    this.wasStopped ||= failure?.isRunaway === true;
    return failure;
  }

  /** Gives the globals the values that Classic gives them while it shows the scope's page. */
  turnTo({ wiki, session }: Scope, place?: Element): void {
    const tiddler = wiki.get(session.page.title);
    Object.assign(this.globals, { tiddler: tiddler && this.store.of(tiddler), place });
  }

  startPage(title: string): void {
    seedRandom(this.globals, title);
  }

  /** Lets the store show untrusted tiddlers, whose words must then never be evaluated. */
  admitUntrusted(): void {
    this.store.showsUntrusted = true;
    const mayEvaluate = (text: string): boolean => !this.taint.isTainted || !!this.visit?.written?.includes(text);
    wrap(this.globals.String.prototype, 'parseParams', function (this: string, parse, name, value, allows, ...rest) {
      return parse(name, value, allows && mayEvaluate(String(this)), ...rest);
    });
  }

  #isTimingItself(): boolean {
    const frames = String(new Error().stack).split('\n');
    const caller = frames.find((frame) => frame.includes(CORE_FILENAME) || /tiddler:|eval at/.test(frame));
    if (!caller?.includes(CORE_FILENAME) || /tiddler:|eval at/.test(caller)) return false;
    return !this.visit?.scope || TIMES_ITSELF.test(caller);
  }
}

/** The default core with no document and no plugins. That is enough for most `{{expressions}}`, and costs little. */
export class BareWindow extends ClassicWindow {
  /** Whether code has asked for what only a whole window has. */
  lacksDom = false;

  constructor(wiki: RecordedWiki) {
    super(wiki);
    const { globals } = this;
    Object.assign(globals, { document: { location: globals.location } });
    this.runCore(defaultCore());
    globals.store = new globals.TiddlyWiki();
    this.store.attach(globals.store);
    this.admitUntrusted();
    Object.assign(globals.config.shadowTiddlers, Object.fromEntries(SHADOWS));
    Object.assign(globals, { readOnly: true, displayMessage: this.realm.print });
    const refuse = (): never => {
      this.lacksDom = true;
      throw new Error('it needs a document');
    };
    for (const name of ['document', 'jQuery']) Object.defineProperty(globals, name, { get: refuse });
    // The core declares these, so they cannot have getters.
    for (const name of ['story', 'formatter']) globals[name] = new Proxy({}, { get: refuse });
  }
}
