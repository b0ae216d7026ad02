import { type Diagnostic, DiagnosticError } from '../model/diagnostics.ts';

/** Throws the reason, if a source has a recipe of this name that could not be built. */
export function refuseLeftOutRecipe(name: string | undefined, diagnostics: readonly Diagnostic[]): void {
  const notice = diagnostics.find(({ code, subject }) => code === 'recipe-left-out' && subject === name);
  if (notice) throw new DiagnosticError({ ...notice, severity: 'error' });
}
