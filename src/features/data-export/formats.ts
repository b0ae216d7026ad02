import { isBinaryType } from '../../model/content-types.ts';
import { formatTitleList, type WikiTiddler } from '../../model/tiddler.ts';
import type { Serializer } from '../../plugin-api/plugin.ts';

/** Where an exported tiddler can be fetched, and the recipe through which it was. */
export interface Whereabouts {
  readonly recipe: string | null;
  uriOf(tiddler: WikiTiddler): string;
}

const TEXT_HEADERS = ['creator', 'created', 'modifier', 'modified'] as const;

/** TiddlyWeb's JSON. Lists hold the texts too, since a static host cannot be asked for `fat=1`. */
export function jsonFormat({ recipe, uriOf }: Whereabouts): Serializer {
  const shape = (tiddler: WikiTiddler): object => ({
    title: tiddler.title,
    creator: tiddler.creator ?? tiddler.modifier ?? null,
    created: tiddler.created ?? null,
    modifier: tiddler.modifier ?? null,
    modified: tiddler.modified ?? null,
    tags: tiddler.tags,
    fields: tiddler.fields,
    type: tiddler.type,
    revision: 1,
    bag: tiddler.bag,
    recipe,
    permissions: ['read'],
    uri: uriOf(tiddler),
    text: tiddler.text,
  });
  return {
    list: (tiddlers) => JSON.stringify(tiddlers.map(shape)),
    tiddler: (tiddler) => JSON.stringify(shape(tiddler)),
  };
}

const oneLine = (text: string): string => text.replace(/\r\n?|\n/g, '\\n');

export function linesOf(names: readonly string[]): string {
  return names.map((name) => `${oneLine(name)}\n`).join('');
}

/** TiddlyWeb's text: a title on each line, or a tiddler's headers, an empty line and its text. */
export const textFormat: Serializer = {
  list: (tiddlers) => linesOf(tiddlers.map(({ title }) => title)),
  tiddler: (tiddler) => {
    const headers = [
      ...TEXT_HEADERS.map((name) => [name, tiddler[name] ?? '']),
      ['tags', formatTitleList(tiddler.tags)],
      ['type', tiddler.type],
      ...Object.entries(tiddler.fields),
    ];
    const text = isBinaryType(tiddler.type) ? tiddler.text.replace(/\s/g, '') : tiddler.text;
    return `${linesOf(headers.map(([name, value]) => `${name}: ${value}`))}\n${text}\n`;
  },
};
