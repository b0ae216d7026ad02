import * as v from 'valibot';
import type { Diagnostic } from '../model/diagnostics.ts';
import { either, flag, listOf, problemsOf, shape, text } from './checks.ts';
import { filter, globs, language } from './schemas.ts';
import type { SiteOptions } from './settings.ts';

const filters = either(Array.isArray, listOf(filter), filter);
const entries = {
  cwd: text,
  source: text,
  config: text,
  out: text,
  url: text,
  language,
  publish: filter,
  ignore: globs,
  live: filters,
  download: flag,
  send: filters,
  drafts: flag,
  safe: flag,
  strict: flag,
  search: flag,
  cache: flag,
  plugins: listOf(v.unknown()),
};

/** What is wrong with the options that a script gives to `build()`. An unknown key is only a warning. */
export function checkOptions(options: unknown): Diagnostic[] {
  return problemsOf(shape<SiteOptions>(entries), options, 'the argument of build()').map(({ path, message, hint }) => ({
    severity: path.length === 0 || Object.hasOwn(entries, String(path[0])) ? 'error' : 'warning',
    code: 'bad-config',
    message,
    ...(hint && { hint }),
  }));
}
