import * as v from 'valibot';
import { didYouMean } from '../model/suggest.ts';

/** Something wrong with a value, at the keys that lead to it. */
export interface ValueProblem {
  readonly path: readonly (string | number)[];
  readonly message: string;
  readonly hint?: string;
}

export type Schema = v.GenericSchema;

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

// Each schema's message is what its value must be, to go after "must be".
const record = v.custom<Record<string, unknown>>(isRecord, 'an object');
export const text = v.string('text');
export const filledText = v.pipe(text, v.regex(/\S/, 'text that is not empty'));
export const flag = v.boolean('true or false');
export const callable = v.function('a function');
export const count = v.custom((value) => Number.isSafeInteger(value) && Number(value) > 0, 'a whole number above 0');
export const listOf = (item: Schema): Schema => v.array(item, 'a list');
export const tableOf = (item: Schema): Schema => v.pipe(record, v.record(text, item));
export const oneOf = (names: readonly string[]): Schema =>
  v.picklist(names, `one of ${names.map((name) => `"${name}"`).join(', ')}`);

/** Picks the schema by the look of the value, which gives sharper messages than a union. */
export const either = (test: (value: unknown) => boolean, ifSo: Schema, ifNot: Schema): Schema =>
  v.lazy((value) => (test(value) ? ifSo : ifNot));

/** An object with no keys but these. Naming its type makes the compiler keep the two in step. */
export function shape<Type>(entries: Record<keyof Type, Schema>, ...required: (keyof Type)[]): Schema {
  const schemas = Object.entries<Schema>(entries).map(([key, schema]) => [
    key,
    required.includes(key as keyof Type) ? schema : v.optional(schema),
  ]);
  // Unlike `strictObject`, this reports every unknown key. Its message carries the known ones.
  const unknownKey = v.never(Object.keys(entries).join(', '));
  return v.pipe(record, v.objectWithRest(Object.fromEntries(schemas), unknownKey));
}

/** As it is written in code: `bags.notes.policy.read[0]`. */
export function formatPath(path: ValueProblem['path']): string {
  const step = (key: string | number): string =>
    typeof key === 'string' && /^[\w-]+$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
  return path.map(step).join('').replace(/^\./, '');
}

function describe(value: unknown): string {
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 80));
  return Array.isArray(value) ? 'a list' : isRecord(value) ? 'an object' : String(value);
}

/** What other generators call our keys. Spelling alone would take `base` for `bags`. */
const OTHER_NAMES: Readonly<Record<string, RegExp>> = {
  url: /^(?:site|base|(?:base|site)_?(?:url|path)|pathPrefix|href|link)$/i,
  out: /^(?:out(?:put)?_?dir|output|dest|destination)$/i,
  language: /^(?:lang|locale|languageCode)$/i,
  nav: /^(?:menu|sidebar|navigation)$/i,
};

function hintForKey(key: string, known: readonly string[]): string {
  const ours = known.find((name) => OTHER_NAMES[name]?.test(key));
  return didYouMean(ours ?? key, known) ?? `The keys here are ${known.join(', ')}.`;
}

/** All that is wrong with a value. `subject` names it, as in "the config". */
export function problemsOf(schema: Schema, value: unknown, subject: string): ValueProblem[] {
  return (v.safeParse(schema, value).issues ?? []).map((issue) => {
    const path = (issue.path ?? []).map(({ key }) => key as string | number);
    const name = formatPath(path);
    if (issue.type === 'never') {
      const hint = hintForKey(String(path.at(-1)), issue.message.split(', '));
      return { path, message: `"${name}" is an unknown key in ${subject}.`, hint };
    }
    if (issue.type === 'object_with_rest') return { path, message: `"${name}" is missing from ${subject}.` };
    const what = name ? `"${name}" in ${subject}` : subject.replace(/^t/, 'T');
    const choices = issue.type === 'picklist' ? (issue.message.match(/(?<=")\w+(?=")/g) ?? []) : [];
    const hint = didYouMean(String(issue.input), choices);
    return { path, message: `${what} must be ${issue.message}, not ${describe(issue.input)}.`, hint };
  });
}
