// What Classic adds to strings, arrays, numbers and dates. It goes on a context's own prototypes, never on ours.

import { addMethods } from '../../../model/clock.ts';
import { formatTimestamp } from '../../../model/dates.ts';
import { decodeHtml, escapeHtml } from '../../../model/html.ts';
import { formatTitleList, parseTitleList } from '../../../model/tiddler.ts';
import { formatDate } from '../macros/date-format.ts';
import { type Params, parseParams } from './params.ts';
import type { Realm } from './realm.ts';

/** Gives the value of the `{{code}}` in a string of parameters. */
type Evaluate = (code: string, source: string) => unknown;

/** Adds functions as methods: each gets the object as its first argument. */
function extend<Self>(
  prototype: object,
  toSelf: (self: Self) => Self,
  methods: Record<string, (self: Self, ...args: never[]) => unknown>,
): void {
  for (const [name, method] of Object.entries(methods)) {
    addMethods(prototype, {
      [name](this: Self, ...args: never[]) {
        return method(toSelf(this), ...args);
      },
    });
  }
}

const LINE_ESCAPES: Readonly<Record<string, string>> = { n: '\n', b: ' ', s: '\\' };

function extendStrings(realm: Realm, evaluate: Evaluate): void {
  const paramsOf = (
    source: string,
    defaultName?: string,
    defaultValue?: unknown,
    evaluates?: boolean,
    noNames?: boolean,
    cascade?: boolean,
  ): Params =>
    parseParams(realm, source, {
      defaultName,
      defaultValue,
      noNames,
      cascade,
      evaluate: (code) => (evaluates ? evaluate(code, source) : code),
    });
  const pairsOf = ([, ...params]: Params): [string, unknown][] => params.map(({ name, value }) => [name, value]);
  const valuesOf = (source: string, evaluates: boolean): unknown[] =>
    pairsOf(paramsOf(source, '', undefined, evaluates, true)).map(([, value]) => value);
  const chunkRange = (text: string, opener: string, closer: string): number[] | undefined => {
    const from = text.indexOf(opener) + opener.length;
    const to = text.includes(opener) ? text.indexOf(closer, from) : -1;
    return to === -1 ? undefined : realm.array([from, to]);
  };
  extend<string>(realm.globals.String.prototype, String, {
    right: (text, length: number) => text.slice(Math.max(0, text.length - length)),
    unDash: (text) => text.replace(/-(.?)/g, (_dash, letter: string) => letter.toUpperCase()),
    format: (text, ...values: unknown[]) =>
      text.replace(/%(\d+)/g, (_blank, at: string) =>
        String((Array.isArray(values[0]) ? values[0] : values)[Number(at)] ?? ''),
      ),
    escapeRegExp: (text) => text.replace(/[\\^$*+?()=!|,{}[\].-]/g, '\\$&'),
    escapeLineBreaks: (text) => text.replaceAll('\\', '\\s').replaceAll('\n', '\\n').replaceAll('\r', ''),
    unescapeLineBreaks: (text) => text.replace(/\\([nbs])|\r/g, (_escape, letter = '') => LINE_ESCAPES[letter] ?? ''),
    htmlEncode: escapeHtml,
    htmlDecode: decodeHtml,
    toJSONString: (text) => JSON.stringify(text),
    contains: (text, part: string) => text.includes(part),
    parseParams: paramsOf,
    readMacroParams: (text, isLiteral?: boolean) => realm.array(valuesOf(text, !isLiteral)),
    readBracketedList: (text, isUnique?: boolean) =>
      realm.array(isUnique === false ? valuesOf(text, false).filter(Boolean) : parseTitleList(text)),
    decodeHashMap: (text) => Object.fromEntries(pairsOf(paramsOf(text, 'anon', ''))),
    getChunkRange: chunkRange,
    getChunk: (text, opener: string, closer: string) => {
      const range = chunkRange(text, opener, closer);
      return range && text.slice(...range);
    },
    replaceChunk: (text, opener: string, closer: string, content: string) => {
      const range = chunkRange(text, opener, closer);
      return range ? text.slice(0, range[0]) + content + text.slice(range[1]) : text;
    },
  });
  addMethods(realm.globals.String, {
    zeroPad: (value: unknown, width: number) => String(value).padStart(width, '0'),
    encodeTiddlyLink: (title: string) => formatTitleList([title]),
    encodeTiddlyLinkList: (titles?: string[]) => formatTitleList(titles ?? []),
    encodeHashMap: (map: object) =>
      Object.entries(map)
        .map(([name, value]) => `${name}:"${value}"`)
        .join(' '),
  });
}

function extendArrays({ globals }: Realm): void {
  const remove = (items: unknown[], item: unknown): void => {
    if (items.includes(item)) items.splice(items.indexOf(item), 1);
  };
  const orNull = (index: number): number | null => (index === -1 ? null : index);
  extend<unknown[]>(globals.Array.prototype, (items) => items, {
    contains: (items, item: unknown) => items.includes(item),
    containsAny: (items, others: unknown[]) => Array.from(others).some((item) => items.includes(item)),
    containsAll: (items, others: unknown[]) => Array.from(others).every((item) => items.includes(item)),
    findByField: (items, field: string, value: unknown) =>
      orNull(items.findIndex((item) => Object(item)[field] === value)),
    // Classic's `find` looks for a value and gives its index. Newer code passes a function.
    find: (items, wanted: unknown) =>
      typeof wanted === 'function'
        ? Array.prototype.find.call(items, wanted as () => boolean)
        : orNull(items.indexOf(wanted)),
    pushUnique: (items, item: unknown, isUnique?: boolean) => {
      if (isUnique === false || !items.includes(item)) items.push(item);
    },
    remove,
    setItem: (items, item: unknown, mode: number) => {
      if (mode < 0 || (!mode && items.includes(item))) remove(items, item);
      else if (!items.includes(item)) items.push(item);
    },
  });
}

/** Reads as many of a timestamp's digits as there are. */
export function dateOf({ globals }: Realm, timestamp: string): Date {
  const digits = timestamp.replace(/\D/g, '');
  const part = (from: number, length = 2): number => Number(digits.slice(from, from + length));
  return new globals.Date(part(0, 4), part(4) - 1, part(6), part(8), part(10), part(12), part(14, 3));
}

function extendDates(realm: Realm): void {
  const toMinute = (date: Date): string => formatTimestamp(date).slice(0, 12);
  extend<Date>(realm.globals.Date.prototype, (date) => date, {
    formatString: formatDate,
    getWeek: (date) => Number(formatDate(date, 'WW')),
    getYearForWeekNo: (date) => Number(formatDate(date, 'wYYYY')),
    getHours12: (date) => Number(formatDate(date, 'hh12')),
    getAmPm: (date) => formatDate(date, 'am'),
    daySuffix: (date) => formatDate(date, 'DDth').slice(-2),
    convertToYYYYMMDDHHMM: toMinute,
    convertToLocalYYYYMMDDHHMM: toMinute,
    convertToYYYYMMDDHHMMSSMMM: (date) => formatTimestamp(date).replace(/\d{8}/, '$&.'),
  });
  const reader = (length: number) => (text: string) => dateOf(realm, text.replace(/\D/g, '').slice(0, length));
  addMethods(realm.globals.Date, {
    convertFromYYYYMMDDHHMM: reader(12),
    convertFromYYYYMMDDHHMMSS: reader(14),
    convertFromYYYYMMDDHHMMSSMMM: reader(17),
  });
}

export function extendPrototypes(realm: Realm, evaluate: Evaluate): void {
  extendStrings(realm, evaluate);
  extendArrays(realm);
  extendDates(realm);
  extend<number>(realm.globals.Number.prototype, Number, {
    clamp: (value, least: number, most: number) => Math.min(Math.max(value, least), most),
  });
}
