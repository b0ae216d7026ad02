import { loadProject } from '../config/load-project.ts';
import type { SiteOptions } from '../config/settings.ts';
import { describeBuild, diagnosticsOf, type FinishedBuild, failure } from './outcome.ts';
import type { Progress } from './progress.ts';
import { UpToDateCheck } from './up-to-date.ts';

export async function runOnce(options: SiteOptions, progress?: Progress): Promise<FinishedBuild> {
  try {
    const project = await loadProject(options);
    const last = new UpToDateCheck(project);
    const summary = last.stillHolds();
    if (summary) {
      const outcome = { ...failure(summary.diagnostics), ok: true };
      return describeBuild(outcome, { project, pages: () => summary.pages, overview: () => summary.overview });
    }
    const engine = new (await import('./engine.ts')).Engine(project, progress);
    const build = describeBuild(await engine.build({ save: true }), engine);
    if (!engine.readsClock) last.record(build, engine.watched, engine.outputFiles);
    return build;
  } catch (error) {
    return describeBuild(failure(diagnosticsOf(error)));
  }
}
