import type { Project } from '../config/settings.ts';
import { type Diagnostic, messageOf } from '../model/diagnostics.ts';
import type { BuildReport } from '../model/report.ts';
import type { OutputFiles } from '../plugin-api/output.ts';
import { pluginFailure } from '../site/plugin-files.ts';

export function checkOutput(project: Project, files: OutputFiles): Diagnostic[] {
  return project.registry
    .collect((plugin) => plugin.hooks?.checkOutput)
    .flatMap(({ plugin, value: check }) => {
      try {
        return check(files) ?? [];
      } catch (error) {
        return pluginFailure(project, `The checkOutput hook of the plugin "${plugin}"`, error).diagnostics;
      }
    });
}

/** Runs the plugins' `afterBuild` hooks, and returns their failures. */
export async function runAfterBuildHooks(project: Project, report: () => BuildReport): Promise<Diagnostic[]> {
  const failures: Diagnostic[] = [];
  for (const hook of project.registry.collect((plugin) => plugin.hooks?.afterBuild)) {
    try {
      await hook.value(report(), { out: project.settings.out });
    } catch (error) {
      failures.push({
        severity: 'error',
        message: `The afterBuild hook of the plugin "${hook.plugin}" failed: ${messageOf(error)}`,
        hint: "The site is written. Check the plugin's code.",
        ...project.locateError?.(error),
      });
    }
  }
  return failures;
}
