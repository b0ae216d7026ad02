import { loadProject } from '../config/load-project.ts';
import { resolveSettings } from '../config/resolve-settings.ts';
import type { Project, SiteOptions } from '../config/settings.ts';
import { ContentLoader } from '../engine/content.ts';
import { mayHavePlugins } from '../loader/layout.ts';
import type { Wikitext } from '../model/content-types.ts';
import { DiagnosticError, hasErrors } from '../model/diagnostics.ts';
import type { User } from '../model/policy.ts';
import type { WikiTiddler } from '../model/tiddler.ts';
import { Registry } from '../plugin-api/registry.ts';

/** What `tidpress render` renders its texts against. */
export interface RenderWiki extends Pick<Project, 'settings' | 'registry' | 'diagnostics'> {
  /** Those that the first recipe publishes. */
  readonly tiddlers: readonly WikiTiddler[];
  readonly audience?: User;
  /** The syntax of its topmost bag. */
  readonly wikitext: Wikitext;
}

/** The plugins and settings of the site, if there is one. Unlike a build, rendering needs none. */
export async function loadSetup(options: SiteOptions): Promise<RenderWiki> {
  const cwd = process.cwd();
  const empty = { tiddlers: [], wikitext: 'classic' } as const;
  if (options.source || options.config || mayHavePlugins()) {
    return { ...(await loadProject({ ...options, cache: false }, { needsContent: false })), ...empty };
  }
  const settings = resolveSettings({}, options, { cwd, root: cwd, isSiteFolder: false }, []);
  return { settings, registry: new Registry(), diagnostics: [], ...empty };
}

/** Adds the tiddlers of the collection or the site. */
export async function withTiddlers(setup: RenderWiki): Promise<RenderWiki> {
  if (setup.settings.bags.length === 0) return setup;
  const { sources, selections, diagnostics } = await new ContentLoader(setup).load();
  if (hasErrors(diagnostics)) throw new DiagnosticError(...diagnostics);
  const [selection] = selections;
  const topmost = sources.bags.find(({ name }) => name === selection?.bags.at(-1)?.name);
  return {
    ...setup,
    diagnostics: [...setup.diagnostics, ...diagnostics],
    tiddlers: selection?.tiddlers ?? [],
    audience: selection?.recipe.as,
    wikitext: topmost?.wikitext ?? setup.wikitext,
  };
}
