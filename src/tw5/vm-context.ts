import { type Context, compileFunction, constants, createContext, runInContext } from 'node:vm';

/** What code in a realm learns of the world. */
export interface World {
  /** Milliseconds since 1970. */
  now(): number;
  random(): number;
}

/**
 * Runs inside the realm, from its source, so it may use nothing of this module.
 * It takes the machine's clock, time zone, locale and randomness out of the built-ins.
 */
function makeReproducible(world: World): void {
  type Method = (this: unknown, ...args: unknown[]) => unknown;
  const methodsOf = (owner: object) => owner as Record<string, Method>;
  const LOCALE = 'en-GB';
  const RealDate = Date;
  const date = methodsOf(RealDate.prototype);

  for (const unit of ['FullYear', 'Month', 'Date', 'Day', 'Hours', 'Minutes', 'Seconds', 'Milliseconds']) {
    date[`get${unit}`] = date[`getUTC${unit}`] as Method;
    if (unit !== 'Day') date[`set${unit}`] = date[`setUTC${unit}`] as Method;
  }
  RealDate.prototype.getTimezoneOffset = () => 0;
  RealDate.prototype.toDateString = function (this: Date) {
    return this.toUTCString().replace(/^(\w+), (\d+) (\w+) (\S+).*/, '$1 $3 $2 $4');
  };
  RealDate.prototype.toTimeString = function (this: Date) {
    return this.toUTCString().replace(/.* (\S+) GMT$/, '$1 GMT+0000 (Coordinated Universal Time)');
  };
  RealDate.prototype.toString = function (this: Date) {
    return Number.isNaN(this.getTime()) ? 'Invalid Date' : `${this.toDateString()} ${this.toTimeString()}`;
  };

  const parseLocal = RealDate.parse;
  RealDate.parse = (value) => {
    const text = String(value).trim();
    if (/(?:z|gmt|utc?|[ecmp][sd]t|:\d\d(?:\.\d+)? ?[+-]\d\d:?\d\d)\b|^\d{4}(?:-\d\d){0,2}$/i.test(text))
      return parseLocal(text);
    return parseLocal(/^[\d-]+T/.test(text) ? `${text}Z` : `${text} UTC`);
  };
  RealDate.now = () => world.now();
  const timeOf = (args: unknown[]): unknown => {
    if (args.length === 0) return world.now();
    if (args.length > 1) return Reflect.apply(RealDate.UTC, undefined, args);
    return typeof args[0] === 'string' ? RealDate.parse(args[0]) : args[0];
  };
  globalThis.Date = new Proxy(RealDate, {
    construct: (target, args, subclass) => Reflect.construct(target, [timeOf(args)], subclass),
    apply: () => new RealDate(world.now()).toString(),
  });
  Math.random = () => world.random();

  const localised = ([locale, options]: unknown[]) => [locale ?? LOCALE, { timeZone: 'UTC', ...(options as object) }];
  for (const owner of [RealDate.prototype, Number.prototype, String.prototype].map(methodsOf)) {
    for (const name of Object.getOwnPropertyNames(owner).filter((key) => key.startsWith('toLocale'))) {
      const method = owner[name] as Method;
      owner[name] = function (...args) {
        return method.apply(this, localised(args));
      };
    }
  }
  for (const name of Object.getOwnPropertyNames(Intl).filter((key) => /Format$|Collator|Rules|Segmenter/.test(key))) {
    const make = (target: Method, args: unknown[]): object => Reflect.construct(target, localised(args));
    methodsOf(Intl)[name] = new Proxy(methodsOf(Intl)[name] as Method, {
      construct: make,
      apply: (target, _self, args) => make(target, args),
    });
  }

  const collators = new Map<string, Intl.Collator>();
  methodsOf(String.prototype).localeCompare = function (other, locale, options) {
    const key = locale || options ? JSON.stringify([locale, options]) : '';
    let collator = collators.get(key);
    if (!collator) {
      collator = new Intl.Collator(locale as string | undefined, options as Intl.CollatorOptions | undefined);
      collators.set(key, collator);
    }
    return collator.compare(this as string, other as string);
  };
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

/** A fresh set of JavaScript globals for one engine. It keeps accidents in; it is no defence against hostile code. */
export class VmContext {
  readonly globals = quietGlobals();
  // With a queue of its own that nothing drains, a promise's callbacks never run.
  readonly #context: Context = createContext(constants.DONT_CONTEXTIFY, { microtaskMode: 'afterEvaluate' });
  readonly #compiled = new Map<string, { code: string; run: (...args: unknown[]) => unknown }>();

  constructor(world: World) {
    Object.assign(this.#context, this.globals, { Buffer, TextEncoder, TextDecoder, URL, URLSearchParams, atob, btoa });
    runInContext(`(${makeReproducible})`, this.#context)(world);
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

  /** Keeps the realm's rejected promises, which nobody can handle, from ending the process. */
  ignoreRejections(): void {
    realmPromises.add(this.#context.Promise.prototype);
    if (!process.listeners('unhandledRejection').includes(onRejection)) process.on('unhandledRejection', onRejection);
  }
}

const realmPromises = new WeakSet<object>();

function onRejection(reason: unknown, promise: Promise<unknown>): void {
  const isLastResort = process.listenerCount('unhandledRejection') === 1;
  if (isLastResort && !realmPromises.has(Object.getPrototypeOf(promise))) throw reason;
}
