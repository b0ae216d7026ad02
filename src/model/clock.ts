import { digestOf } from './digest.ts';

/** The global object of a `node:vm` context. */
export type Globals = typeof globalThis & Record<string, unknown>;
type Method = (this: unknown, ...args: unknown[]) => unknown;

/** What code in a context is told in place of the machine's own time and language. The time zone is always UTC. */
export interface Clock {
  /** Milliseconds since 1970. */
  now(): number;
  readonly locale: string;
  /** How `Date.prototype.toString` names the zone. */
  readonly zoneName: string;
}

const DATE_PARTS = 'FullYear Month Date Day Hours Minutes Seconds Milliseconds'.split(' ');
const ISO_DATE = /^[+-]?\d{4,6}(?:-\d\d){0,2}(T[\d:.]+)?$/i;
const NAMES_ZONE = /(?:\b(?:GMT|UTC?|[ECMP][SD]T)\b|\dZ|\bZ\b|:\d\d(?:\.\d+)?\s*[+-]\d)/i;

/** Adds methods as the language has them: replaceable, and unseen by `for … in`. */
export function addMethods<Target extends object>(target: Target, methods: object & ThisType<Target>): void {
  for (const [name, value] of Object.entries(methods)) {
    Object.defineProperty(target, name, { value, writable: true, configurable: true });
  }
}

/** Has `adjust` change the arguments of each method or class whose name matches. */
function adjustArguments(target: object, names: RegExp, adjust: (...args: unknown[]) => unknown[]): void {
  for (const name of Object.getOwnPropertyNames(target).filter((key) => names.test(key))) {
    const value = new Proxy(Reflect.get(target, name) as Method, {
      apply: (method, self, args) => method.apply(self, adjust(...args)),
      construct: (type, args, subclass) => Reflect.construct(type, adjust(...args), subclass),
    });
    addMethods(target, { [name]: value });
  }
}

function parseInUtc(given: unknown): number {
  const text = String(given).trim();
  const iso = ISO_DATE.exec(text);
  if (iso) return Date.parse(iso[1] ? `${text}Z` : text);
  return Date.parse(NAMES_ZONE.test(text) ? text : `${text} UTC`);
}

function fixDates(globals: Globals, { now, zoneName }: Clock): void {
  const { prototype } = globals.Date;
  for (const name of DATE_PARTS.flatMap((part) => [`get${part}`, `set${part}`])) {
    if (name in prototype) addMethods(prototype, { [name]: Reflect.get(prototype, name.replace('et', 'etUTC')) });
  }
  const worded = (form: string) =>
    function (this: Date): string {
      return this.toUTCString().replace(/(\w+), (\d+) (\w+) (\S+) (\S+) GMT/, form);
    };
  addMethods(prototype, {
    getTimezoneOffset: () => 0,
    getYear(this: Date) {
      return this.getUTCFullYear() - 1900;
    },
    setYear(this: Date, year: number) {
      return this.setUTCFullYear(year >= 0 && year < 100 ? year + 1900 : year);
    },
    toDateString: worded('$1 $3 $2 $4'),
    toTimeString: worded(`$5 GMT+0000 (${zoneName})`),
    toString: worded(`$1 $3 $2 $4 $5 GMT+0000 (${zoneName})`),
  });
  const timeOf = (args: unknown[]): unknown => {
    if (args.length === 0) return now();
    if (args.length > 1) return Date.UTC(...(args as [number, number]));
    return typeof args[0] === 'string' ? parseInUtc(args[0]) : args[0];
  };
  globals.Date = new Proxy(globals.Date, {
    construct: (type, args, subclass) => Reflect.construct(type, [timeOf(args)], subclass),
    apply: (type) => new type(now()).toString(),
  });
  addMethods(globals.Date, { now, parse: parseInUtc });
  addMethods(prototype, { constructor: globals.Date });
  // Only some versions of Node have it, and it has a clock of its own.
  Reflect.deleteProperty(globals, 'Temporal');
}

function fixIntl(globals: Globals, { now, locale }: Clock): void {
  const inLocale = (given: unknown, options: unknown): unknown[] => [[given ?? [], locale].flat(), options];
  const inUtc = (given: unknown, options: unknown): unknown[] =>
    inLocale(given, { ...Object(options), timeZone: Object(options).timeZone ?? 'UTC' });
  const { Intl: intl } = globals;
  adjustArguments(globals.Date.prototype, /^toLocale/, inUtc);
  for (const { prototype } of [globals.Number, globals.BigInt, globals.String])
    adjustArguments(prototype, /^toLocale/, inLocale);
  adjustArguments(intl, /^(?!DateTimeFormat|Locale)[A-Z]/, inLocale);
  adjustArguments(intl, /^DateTimeFormat$/, inUtc);

  // Given no date, these two format the present.
  const { prototype } = intl.DateTimeFormat;
  const formatOf = Object.getOwnPropertyDescriptor(prototype, 'format')?.get as () => Method;
  adjustArguments(prototype, /^formatToParts$/, (date = now()) => [date]);
  Object.defineProperty(prototype, 'format', {
    get() {
      const format = formatOf.call(this);
      return (date = now()) => format(date);
    },
  });
  addMethods(prototype, { constructor: intl.DateTimeFormat });

  // Sorting calls this for every pair, and a collator is slow to make.
  const collators = new Map<string, Intl.Collator>();
  addMethods(globals.String.prototype, {
    localeCompare(other: string, given?: string, options?: Intl.CollatorOptions) {
      const key = given || options ? JSON.stringify([given, options]) : '';
      if (!collators.has(key)) collators.set(key, new intl.Collator(given, options));
      return collators.get(key)?.compare(this as string, other);
    },
  });
}

/** Makes a context's `Date` and `Intl` give the same answers on every machine. */
export function installClock(globals: Globals, clock: Clock): void {
  fixDates(globals, clock);
  fixIntl(globals, clock);
}

/** A number from 0 up to 1 that depends only on the seed and on how many were drawn before it. */
export function seededRandom(seed: string, draws: number): number {
  return Number.parseInt(digestOf(`${draws} ${seed}`).slice(0, 12), 16) / 2 ** 48;
}

/** Makes `Math.random` a fixed sequence that depends on the seed alone. */
export function seedRandom(globals: Globals, seed: string): void {
  let draws = 0;
  globals.Math.random = () => seededRandom(seed, draws++);
}
