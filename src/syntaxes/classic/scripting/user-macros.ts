// The macros that a site adds, in the order in which a name is looked up.
import type { Node } from '../../../model/nodes.ts';
import { callPluginMacro, type MacroCall, refuseUnsafeMacro } from '../../../render/call-macro.ts';
import type { Scope } from '../../../render/scope.ts';
import { callBlockMacro, hasBlockMacro } from './blocks.ts';
import { callClassicMacro, hasClassicMacro } from './classic-macros.ts';

/** A `<?js` block, a plugin of tidpress, or a Classic plugin. */
export type MacroSource = 'block' | 'plugin' | 'classic';

/** Where a macro comes from. Code that a tiddler holds is passed over in safe mode if anything else has the name. */
export function sourceOfMacro(scope: Scope, name: string, isBuiltIn = false): MacroSource | undefined {
  const isInBlock = hasBlockMacro(scope, name);
  if (isInBlock && scope.trusted) return 'block';
  if (scope.session.registry.macros.has(name)) return 'plugin';
  if (isBuiltIn && !scope.trusted) return undefined;
  if (isInBlock) return 'block';
  return hasClassicMacro(scope, name) ? 'classic' : undefined;
}

/** Calls a macro from its source. `fallback` gives what to show when a Classic plugin's macro fails. */
export function callUserMacro(
  scope: Scope,
  source: MacroSource,
  call: MacroCall,
  classic: { written?: string; fallback?: () => Node[] } = {},
): Node[] {
  if (source === 'plugin') return callPluginMacro(scope, call) ?? [];
  if (!scope.trusted) return refuseUnsafeMacro(scope, call);
  if (source === 'block') return callBlockMacro(scope, call);
  return callClassicMacro(scope, call, classic.written) ?? classic.fallback?.() ?? scope.marker(`<<${call.name}>>`);
}
