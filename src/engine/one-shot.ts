import { loadProject } from '../config/load-project.ts';
import type { SiteOptions } from '../config/settings.ts';
import { describeBuild, diagnosticsOf, type FinishedBuild, failure } from './outcome.ts';
import type { Progress } from './progress.ts';
import { UpToDateCheck } from './up-to-date.ts';

export async function runOnce(options: SiteOptions, progress?: Progress): Promise<FinishedBuild> {
  try {
    const project = await loadProject(options);
    const check = new UpToDateCheck(project);
    const last = check.stillHolds();
    if (last) {
      const pipeline = { pages: () => last.pages, overview: () => last.overview };
      return describeBuild({ ...failure(last.diagnostics), ok: true }, { project, pipeline });
    }
    const engine = new (await import('./engine.ts')).Engine(project, progress);
    const build = describeBuild(await engine.build({ save: true }), engine);
    if (!engine.pipeline.readsClock) check.record(build, engine.watched, engine.output.files);
    return build;
  } catch (error) {
    return describeBuild(failure(diagnosticsOf(error)));
  }
}
