import { format } from 'node:util';
import { promiseHooks } from 'node:v8';
import { type Context, constants, createContext, Script } from 'node:vm';
import { type Globals, installClock, seedRandom } from '../../../model/clock.ts';
import { messageOf } from '../../../model/diagnostics.ts';
import { LIMITS } from '../../../model/limits.ts';
import { TimeLimitError, withTimeLimit } from '../../../model/time-limit.ts';
import type { RecordedWiki } from '../../../wiki/recorded-wiki.ts';

/** A line of a tiddler's text. */
export interface Place {
  readonly title: string;
  readonly line?: number;
}

/** Why code did not run to its end. */
export interface Failure {
  readonly reason: string;
  readonly isRunaway: boolean;
  /** The innermost line of a tiddler's code that was running, when that is known. */
  readonly place?: Place;
}

const FRAME = /tiddler:([^\s:]*):(\d+)/;
/** These could run code after its time is up, or tell when memory was collected. */
const WITHHELD = ['Atomics', 'FinalizationRegistry', 'WeakRef', 'WebAssembly'];
const TIMERS = ['setTimeout', 'setInterval', 'clearTimeout', 'clearInterval', 'requestAnimationFrame'];
const MAX_MESSAGE = 500;
/** An endless loop may print on every turn. */
const MAX_MESSAGES = 100;
/** The part of its remaining time that a run grants to one inside it, so that it outlives that one's endless loop. */
const INNER_SHARE = 0.9;

const ignore = (): void => {};

const sourceNameOf = (title: string): string => `tiddler:${encodeURIComponent(title.toWellFormed())}`;

/** Code for `eval`, marked so that stack traces tell its tiddler. */
export function withSourceName(code: string, title: string): string {
  return `${code}\n//# sourceURL=${sourceNameOf(title).replaceAll("'", '%27')}`;
}

/** Compiles code so that stack traces tell its tiddler and line. */
export function compile(code: string, { title, line = 1 }: Place): Script {
  return new Script(code, { filename: sourceNameOf(title), lineOffset: line - 1 });
}

/** The innermost line of a tiddler's code on an error's stack. */
export function placeOf(error: unknown): Place | undefined {
  const [, title, line] = FRAME.exec(String((error as Error | undefined)?.stack)) ?? [];
  return title === undefined ? undefined : { title: decodeURIComponent(title), line: Number(line) };
}

export function failureOf(error: unknown): Failure {
  return { reason: messageOf(error), isRunaway: error instanceof TimeLimitError, place: placeOf(error) };
}

/** Keeps every promise made until the returned function is called from ending the process when it is rejected. */
function tolerateRejections(): () => void {
  let isOwn = false;
  const stop = promiseHooks.onInit((promise) => {
    if (isOwn) return;
    isOwn = true;
    Promise.prototype.then.call(promise, undefined, ignore);
    isOwn = false;
  });
  return () => stop();
}

/** The run in hand, in whichever context. A macro that renders wikitext may start another inside it. */
let running: { readonly deadline: number; readonly stopTolerating: () => void } | undefined;

/** Forgets a run that its page's time limit cut short. */
export function abandonRun(): void {
  running?.stopTolerating();
  running = undefined;
}

/** A JavaScript context for the code that tiddlers hold. It keeps that code off our globals, but is no sandbox. */
export class Realm {
  readonly globals: Globals;
  /** Passes on what the code prints, within bounds. */
  readonly print: (...values: unknown[]) => void;
  /** Looking up a context's global is slow. */
  readonly #Array: ArrayConstructor;
  readonly #context: Context;
  readonly #wiki: RecordedWiki;
  readonly #nothing = new Script('this');

  /** `say` gets what the code prints. */
  constructor(wiki: RecordedWiki, say: (message: string) => void, now = (): number => wiki.now().getTime()) {
    this.#wiki = wiki;
    // With a queue of their own, promises run within the time limit.
    this.#context = createContext(constants.DONT_CONTEXTIFY, { microtaskMode: 'afterEvaluate' });
    this.globals = this.run(this.#nothing) as Globals;
    this.#Array = this.globals.Array;
    installClock(this.globals, { now, locale: 'en-US', zoneName: 'UTC' });
    seedRandom(this.globals, '');
    for (const name of WITHHELD) this.globals[name] = undefined;
    for (const name of TIMERS) this.globals[name] = () => 0;
    let messages = 0;
    const print = (...values: unknown[]): void => {
      if (++messages > MAX_MESSAGES) return;
      // An error's stack would name folders of this machine.
      say(format(...values.map((value) => (placeOf(value) ? messageOf(value) : value))).slice(0, MAX_MESSAGE));
    };
    this.print = print;
    Object.assign(this.globals.console, { log: print, info: print, warn: print, error: print });
  }

  /** Call it within `attempt`. */
  run(script: Script): unknown {
    return script.runInContext(this.#context, { displayErrors: false });
  }

  /** A copy that has the methods which code added to this context's arrays. */
  array<Item>(items: Iterable<Item>): Item[] {
    const copy = new this.#Array<Item>();
    for (const item of items) copy[copy.length] = item;
    return copy;
  }

  /** Does work that enters the context, and the promises that it starts, within a time limit, which may be `Infinity`. */
  attempt(work: () => unknown, limit: number = LIMITS.scriptMilliseconds): Failure | undefined {
    let failure: Failure | undefined;
    const fail = (error: unknown): void => {
      failure ??= failureOf(error);
    };
    const guarded = (): void => {
      try {
        const result = work();
        if (result instanceof this.globals.Promise) result.catch(this.#own(fail));
      } catch (error) {
        fail(error);
      }
      this.run(this.#nothing);
    };
    const outer = running;
    const milliseconds = Math.min(limit, outer ? (outer.deadline - performance.now()) * INNER_SHARE : limit);
    running = {
      deadline: performance.now() + milliseconds,
      stopTolerating: outer?.stopTolerating ?? tolerateRejections(),
    };
    const { reads } = this.#wiki;
    // Stopped work skips the `finally` blocks that keep the record of reads in order, so it gets a record of its own.
    const tracked = reads.track(() => {
      try {
        if (limit === Infinity) guarded();
        else withTimeLimit(Math.max(1, Math.round(milliseconds)), guarded);
      } catch (error) {
        failure = undefined;
        fail(error instanceof TimeLimitError ? new TimeLimitError(limit) : error);
      }
    });
    reads.replay(tracked.reads);
    if (outer) running = outer;
    else abandonRun();
    return failure;
  }

  /** A promise's callback waits in the queue of the context that made the function. */
  #own(callback: (value: unknown) => void): (value: unknown) => void {
    return new this.globals.Function('callback', 'return (value) => callback(value)')(callback);
  }
}
