import type { Project } from '../config/settings.ts';
import { withFeatures } from '../engine/features.ts';
import type { Findings } from '../engine/outcome.ts';
import { Pipeline } from '../engine/pipeline.ts';
import { addedTitles } from '../features/live/index.ts';
import type { Diagnostic } from '../model/diagnostics.ts';
import type { SentFields, SentTiddler } from '../plugin-api/sent.ts';
import { tiddlyWikiFiles } from '../syntaxes/tw5/package-files.ts';
import type { Row } from './list-rows.ts';

const FORMS = { source: 'source', html: 'HTML', file: 'file', plugin: 'plugin' } as const;

export interface SentListing {
  /** A row for each tiddler that goes, with one below a plugin for each tiddler in it. */
  readonly rows: readonly Row[];
  /** What the plain list says of a title. */
  marksOf(title: string): string[];
  readonly diagnostics: readonly Diagnostic[];
}

const namesOf = (fields: SentFields): string =>
  Object.keys(fields)
    .filter((name) => name !== 'title')
    .sort()
    .join(' ');

function rowsOf({ fields, form, reason, shadows = [] }: SentTiddler, place = ''): Row[] {
  return [
    [fields.title, FORMS[form], reason + place, namesOf(fields)],
    ...shadows.map((shadow) => [`  ${shadow.title}`, '', '', namesOf(shadow)]),
  ];
}

/** What live pages and the download send of a recipe. Only rendering its pages shows what they read. */
export async function listSent(project: Project, recipe: string): Promise<SentListing> {
  const pipeline = new Pipeline(withFeatures(project), () => {});
  const findings: Findings = { diagnostics: [], rendered: [], made: [] };
  await pipeline.render(undefined, findings);
  const site = pipeline.sites().find((one) => one.recipe.name === recipe);
  const diagnostics = site?.sent.diagnostics() ?? [];
  if (!site?.sent.isInUse) return { rows: [], marksOf: () => [], diagnostics };

  const { sent, settings } = site;
  const { tiddlers } = sent.shared();
  const inPages = sent.livePages().flatMap((page) => sent.ownOf(page).tiddlers.map((tiddler) => ({ page, tiddler })));
  const added = addedTitles(site, tiddlyWikiFiles(), settings.download).filter(
    (title) => !tiddlers.some(({ fields }) => fields.title === title),
  );
  const all = [...tiddlers, ...inPages.map(({ tiddler }) => tiddler)];
  const marks = new Map([
    ...all.flatMap(({ shadows = [] }) => shadows.map(({ title }) => [title, 'sent'] as const)),
    ...all.map(({ fields, form }) => [fields.title, form === 'html' ? 'sent as HTML' : 'sent'] as const),
  ]);
  return {
    rows: [
      ...tiddlers.flatMap((tiddler) => rowsOf(tiddler)),
      ...inPages.flatMap(({ page, tiddler }) => rowsOf(tiddler, `, only in the page of "${page}"`)),
      ...added.map((title) => [title, '', 'added by tidpress']),
    ],
    marksOf: (title) => [sent.isLive(title) ? 'live' : [], marks.get(title) ?? []].flat(),
    diagnostics,
  };
}
