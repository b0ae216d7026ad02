import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Script } from 'node:vm';
import { attempt } from '../../../model/attempt.ts';
import { lazy } from '../../../model/lazy.ts';

/** An empty Classic wiki, taken apart. */
export interface CoreFile {
  readonly markup: string;
  readonly scripts: readonly Script[];
}

/** How stack traces name the core's code. */
export const CORE_FILENAME = 'classic-core';

const SCRIPT = /<script\b[^>]*>([\s\S]*?)<\/script>/gi;

/** The inline scripts of some HTML. As in a browser, one that does not compile is passed over. */
export function scriptsIn(html: string, filename: string): Script[] {
  return Array.from(html.matchAll(SCRIPT)).flatMap(
    ([, code]) => (code && attempt(() => new Script(code, { filename }))) || [],
  );
}

function takeApart(html: string): CoreFile {
  return { markup: html.replace(SCRIPT, ''), scripts: scriptsIn(html, CORE_FILENAME) };
}

let last: { readonly html: string; readonly file: CoreFile } | undefined;

export function coreFileOf(html: string): CoreFile {
  if (last?.html !== html) last = { html, file: takeApart(html) };
  return last.file;
}

/** Classic 2.6.5, for wikis that bring no core of their own. */
export const defaultCore = lazy(() => {
  const { resolve } = createRequire(import.meta.url);
  return takeApart(readFileSync(resolve('tiddlywiki-with-classic/editions/tw2/target/empty.2.6.5.html'), 'utf8'));
});
