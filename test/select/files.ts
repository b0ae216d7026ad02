import { loadProject } from '../../src/config/load-project.ts';
import type { SiteOptions } from '../../src/config/settings.ts';
import { ContentLoader } from '../../src/engine/content.ts';
import { type Files, scratchFolder } from '../support/scratch.ts';

export const md = (header: string, text = '') => `---\n${header}\n---\n${text}`;

/** What the first recipe publishes of a folder, and a way to read it again after changes. */
export async function selectIn(cwd: string, options: SiteOptions = {}) {
  const loader = new ContentLoader(await loadProject({ cwd, source: '.', cache: false, ...options }));
  const reload = async (changed?: string[]) => {
    const { selections, diagnostics, sources } = await loader.load(changed && new Set(changed));
    const tiddlers = selections[0]?.tiddlers ?? [];
    const codes = diagnostics.filter(({ severity }) => severity !== 'notice').map(({ code }) => code);
    return {
      tiddlers,
      titles: tiddlers.map(({ title }) => title).sort(),
      diagnostics,
      codes,
      watched: sources.watched,
    };
  };
  return { ...(await reload()), cwd, reload };
}

export const selectFiles = (files: Files, options?: SiteOptions) => selectIn(scratchFolder(files), options);
