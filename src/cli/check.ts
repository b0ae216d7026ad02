import { loadProject } from '../config/load-project.ts';
import { Engine } from '../engine/engine.ts';
import { diagnosticsOf } from '../engine/outcome.ts';
import type { Diagnostic } from '../model/diagnostics.ts';
import type { Run } from './command.ts';
import { countOf, formatDiagnostics, print } from './terminal.ts';

export const run: Run = async (invocation) => {
  const diagnostics: readonly Diagnostic[] = await loadProject({ ...invocation.siteOptions(), cache: false })
    .then((project) => new Engine(project).check())
    .catch(diagnosticsOf);
  const problems = diagnostics.filter(({ severity }) => severity !== 'notice').length;
  if (invocation.has('json')) print(JSON.stringify({ ok: problems === 0, diagnostics }));
  else {
    for (const entry of formatDiagnostics(diagnostics, { all: true })) print(entry);
    print(problems === 0 ? 'No problems found.' : `${countOf(problems, 'problem')} found.`);
  }
  return problems === 0 ? 0 : 1;
};
