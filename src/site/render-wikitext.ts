import type { RenderSettings } from '../config/settings.ts';
import { isBinaryType, typeNamed, WIKITEXT_TYPES, wikitextOf } from '../model/content-types.ts';
import type { RenderResult } from '../model/report.ts';
import { type TiddlerInput, toTiddler, type WikiTiddler } from '../model/tiddler.ts';
import type { Plugin } from '../plugin-api/plugin.ts';
import { Registry } from '../plugin-api/registry.ts';
import { FragmentRenderer } from './fragments.ts';

export interface RenderOptions extends RenderSettings {
  /** Of the text, and of `tiddlers` that have none: `classic` (default), `wikkly`, `tw5`, `markdown` or a MIME type. */
  readonly type?: string;
  /** The title of the current tiddler. */
  readonly title?: string;
  /** The wiki for links and macros. */
  readonly tiddlers?: readonly TiddlerInput[];
  readonly plugins?: readonly Plugin[];
  /** Render everything in safe mode. */
  readonly safe?: boolean;
}

export type { RenderResult };

/** Renders one text to an HTML fragment. */
export async function renderWikitext(text: string, options: RenderOptions = {}): Promise<RenderResult> {
  const { title = '', tiddlers = [], safe = false } = options;
  const type = typeNamed(options.type ?? 'classic');
  const wikitext = wikitextOf(type) ?? 'classic';
  const admit = (input: TiddlerInput, position?: number): WikiTiddler => {
    const tiddler = toTiddler(input);
    const role = isBinaryType(tiddler.type) ? 'attachment' : 'page';
    return { type: WIKITEXT_TYPES[wikitext], bag: '', ...tiddler, wikitext, role, trusted: !safe, position };
  };
  const stored = tiddlers.find((tiddler) => tiddler.title === title);
  const registry = new Registry(options.plugins);
  const renderer = new FragmentRenderer(tiddlers.map(admit), { registry, settings: options });
  const { html, diagnostics } = renderer.render(admit({ ...stored, title, text, type }));
  return { html, diagnostics: [...registry.diagnostics, ...diagnostics] };
}
