import type { Node } from '../../model/nodes.ts';
import type { MacroContext } from '../../plugin-api/macro.ts';
import { runMacro } from '../call-macro.ts';
import type { Scope } from '../scope.ts';

/** What a plugin makes of a code block. Gives `undefined` when no plugin has a fence for its language. */
export function runFence(scope: Scope, language: string | undefined, code: string, line?: number): Node[] | undefined {
  const { fences } = scope.session.registry;
  const name = language?.trim().split(/\s/, 1)[0] ?? '';
  const fence = fences.get(name) ?? fences.get(name.toLowerCase());
  if (!fence) return undefined;
  const culprit = `The fence "${name}" of the plugin "${fence.plugin}"`;
  // Syntaxes differ on whether the last line end belongs to the code.
  const run = (context: MacroContext): unknown => fence.value(context, code.replace(/\n$/, ''));
  return runMacro(scope, { name, args: [], named: {}, line, textLine: line && line + 1 }, culprit, run);
}
