import { compileFunction, constants, createContext } from 'node:vm';
import { type Globals, installClock } from '../../../model/clock.ts';

/** Where code in a context gets its time and its random numbers. */
export interface World {
  /** Milliseconds since 1970. */
  readonly now: () => number;
  readonly random: () => number;
}

const nothing = (): void => {};

/** An object on which every method exists and does nothing. */
function mute(known: object = {}): object {
  return new Proxy(known, { get: (target, name) => Reflect.get(target, name) ?? nothing });
}

const neverFires = (): object => mute({ [Symbol.toPrimitive]: () => 0 });

/** Stand-ins for Node's globals: nothing is printed, scheduled or learnt of the machine. */
function quietGlobals() {
  const { version, versions } = process;
  const stream = mute({ isTTY: false });
  return {
    console: mute(),
    process: mute({
      version,
      versions,
      argv: [],
      env: {},
      cwd: () => '/',
      hrtime: Object.assign(() => [0, 0], { bigint: () => 0n }),
      stdout: stream,
      stderr: stream,
      browser: false,
    }),
    performance: mute({ now: () => 0 }),
    setTimeout: neverFires,
    setInterval: neverFires,
    setImmediate: neverFires,
    clearTimeout: nothing,
    clearInterval: nothing,
    clearImmediate: nothing,
    queueMicrotask: nothing,
  };
}

/** A fresh set of JavaScript globals for one TiddlyWiki. It contains mistakes, but is no sandbox. */
export class VmContext {
  readonly globals = quietGlobals();
  // With a queue of its own that nothing drains, a promise's callbacks never run.
  readonly #context = createContext(constants.DONT_CONTEXTIFY, { microtaskMode: 'afterEvaluate' }) as Globals;
  readonly #compiled = new Map<string, { code: string; run: (...args: unknown[]) => unknown }>();

  constructor({ now, random }: World) {
    Object.assign(this.#context, this.globals, { Buffer, TextEncoder, TextDecoder, URL, URLSearchParams, atob, btoa });
    installClock(this.#context, { now, locale: 'en-GB', zoneName: 'Coordinated Universal Time' });
    this.#context.Math.random = random;
  }

  /** Runs code as the body of a function that has the given variables in scope. */
  run(code: string, scope: Record<string, unknown>, filename: string): void {
    const names = Object.keys(scope);
    const key = `${filename}(${names})`;
    let compiled = this.#compiled.get(key);
    if (compiled?.code !== code) {
      // The inner function lets the code declare a name that is also in its scope.
      const run = compileFunction(`(function(){${code}\n})()`, names, { filename, parsingContext: this.#context });
      compiled = { code, run: (...args) => run(...args) };
      this.#compiled.set(key, compiled);
    }
    compiled.run(...Object.values(scope));
  }

  /** Tells of each global that code asks for in vain. It stays undefined. */
  onMissingGlobal(note: (name: string | symbol) => void): void {
    const noting =
      <Result>(ask: (target: object, name: string | symbol) => Result) =>
      (target: object, name: string | symbol): Result => {
        note(name);
        return ask(target, name);
      };
    const traps = { has: noting(Reflect.has), get: noting(Reflect.get) };
    Object.setPrototypeOf(this.#context, new Proxy(Object.getPrototypeOf(this.#context), traps));
  }

  /** Keeps the context's rejected promises, which nobody can handle, from ending the process. */
  ignoreRejections(): void {
    contextPromises.add(this.#context.Promise.prototype);
    if (!process.listeners('unhandledRejection').includes(onRejection)) process.on('unhandledRejection', onRejection);
  }
}

const contextPromises = new WeakSet<object>();

function onRejection(reason: unknown, promise: Promise<unknown>): void {
  const isLastResort = process.listenerCount('unhandledRejection') === 1;
  if (isLastResort && !contextPromises.has(Object.getPrototypeOf(promise))) throw reason;
}
