import { test } from 'vitest';

/** Whether this is `npm run test:long`, which runs the test files that import this module. */
export const IS_LONG = process.env.LONG_RUN === 'true';

/** How often a property is tried: the number in an environment variable, or else that for this kind of run. */
export function runsOf(short: number, long: number, variable = 'PROPERTY_RUNS') {
  return Number(process.env[variable] ?? (IS_LONG ? long : short));
}

/** The seeds from 1 on, one for each run. */
export const seedsOf = (short: number, long: number) =>
  Array.from({ length: runsOf(short, long) }, (_, index) => index + 1);

/** A trial that starts many processes or engines. Only `npm run test:long` runs it. */
export const slowTest = test.runIf(IS_LONG);
