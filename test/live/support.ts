import { type Files, tid } from '../support/scratch.ts';

export type Fields = Record<string, string>;

/** A TW5 wiki folder in `content/wiki` with these tiddlers. */
export function wikiOf(tiddlers: Fields[], bag = 'wiki'): Files {
  const files = tiddlers.map(({ text, ...fields }, at) => [`content/${bag}/tiddlers/${at}.tid`, tid(fields, text)]);
  return { [`content/${bag}/tiddlywiki.info`]: '{}', ...Object.fromEntries(files) };
}

export function plugin(title: string, shadows: Fields[], fields: Fields = {}): Fields {
  const tiddlers = Object.fromEntries(shadows.map((shadow) => [shadow.title, shadow]));
  return { title, type: 'application/json', 'plugin-type': 'plugin', ...fields, text: JSON.stringify({ tiddlers }) };
}

export const moduleOf = (title: string, kind: string, text: string): Fields => ({
  title,
  type: 'application/javascript',
  'module-type': kind,
  text,
});

/** The tiddlers of a single-file wiki, by title. */
export function storeOf(html: string): Map<string, Fields> {
  const json = /class="tiddlywiki-tiddler-store"[^>]*>(.*?)<\/script>/s.exec(html)?.[1] ?? '';
  return new Map(JSON.parse(json).map((fields: Fields) => [fields.title, fields]));
}

export const shadowsOf = (fields: Fields | undefined): Record<string, Fields> =>
  JSON.parse(fields?.text ?? '').tiddlers;
