import type { SiteOptions } from '../config/settings.ts';
import { hasErrors } from '../model/diagnostics.ts';
import type { BuildReport } from '../model/report.ts';
import { failure, reportOf } from './outcome.ts';

/**
 * Builds a site, and resolves to what `tidpress build --json` prints. A mistake in the config or the sources does not
 * reject: the report then has `ok: false` and says why.
 */
export async function build(options: SiteOptions = {}): Promise<BuildReport> {
  // Every config and plugin imports the package, and most have no use for the engine.
  const { runOnce } = await import('./one-shot.ts');
  const { checkOptions } = await import('../config/check-options.ts');
  const problems = checkOptions(options);
  if (hasErrors(problems) || (problems.length > 0 && options.strict)) return reportOf(failure(problems), []);
  const { report } = await runOnce(options);
  return { ...report, diagnostics: [...problems, ...report.diagnostics] };
}
