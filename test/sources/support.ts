import { join } from 'node:path';
import type { Settings } from '../../src/config/settings.ts';
import type { BagSource } from '../../src/model/bag.ts';
import type { Tiddler } from '../../src/model/tiddler.ts';
import type { Plugin } from '../../src/plugin-api/plugin.ts';
import { Registry } from '../../src/plugin-api/registry.ts';
import { SourceReader, type Sources } from '../../src/sources/source-reader.ts';
import { bytesOf } from '../../src/wiki/entry.ts';
import { type Files, scratchFolder } from '../support/scratch.ts';

interface Options extends Omit<Partial<Settings>, 'bags'> {
  /** Paths from the root, or addresses. */
  bags?: Record<string, string | Omit<BagSource, 'name'>>;
  plugins?: Plugin[];
}

export function projectAt(root: string, { bags = { main: '.' }, plugins, ...rest }: Options = {}) {
  const sources = Object.entries(bags).map(([name, given]) => {
    const bag = typeof given === 'string' ? { source: given } : given;
    return { ...bag, name, source: /^\w\w+:/.test(bag.source) ? bag.source : join(root, bag.source) };
  });
  const settings = { cwd: root, root, out: join(root, 'dist'), bags: sources, safe: false, ...rest } as Settings;
  return { settings, registry: new Registry(plugins) };
}

export function describeSources(sources: Sources) {
  const tiddlers = sources.bags.flatMap((bag) => bag.tiddlers);
  return {
    ...sources,
    tiddlers,
    titles: tiddlers.map(({ title }) => title).sort(),
    byTitle: Object.fromEntries(tiddlers.map((tiddler) => [tiddler.title, tiddler])),
    problems: sources.diagnostics.map(
      ({ severity, code, file, line }) => `${severity} ${code} ${file}${line ? `:${line}` : ''}`,
    ),
  };
}

export async function readAt(root: string, options?: Options) {
  return { root, ...describeSources(await new SourceReader(projectAt(root, options)).read()) };
}

export function readFiles(files: Files, options?: Options) {
  return readAt(scratchFolder(files), options);
}

/** A tiddler without where it came from. */
export function contentOf({ origin: _origin, bag: _bag, ...tiddler }: Tiddler) {
  return tiddler;
}

/** As `contentOf`, and whether its bytes are in the text or on disk makes no difference. */
export function essenceOf(tiddler: Tiddler) {
  const { stored: _stored, ...rest } = contentOf(tiddler);
  return { ...rest, text: bytesOf(tiddler).toString('latin1') };
}

export const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);
