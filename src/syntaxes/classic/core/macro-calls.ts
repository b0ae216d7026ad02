// Decides who runs a macro that the core has met in a text, and watches those that plugins provide.
import { lineAt } from '../../../model/diagnostics.ts';
import { LIMITS } from '../../../model/limits.ts';
import type { Scope } from '../../../render/scope.ts';
import { LONG_QUOTES, type ParsedCall } from '../macros/call.ts';
import { editingMacros } from '../macros/editing.ts';
import { parseMacroCall } from '../macros/parse-call.ts';
import { findPassage } from '../macros/passage.ts';
import { hasBlockMacro } from '../scripting/blocks.ts';
import { type Failure, failureOf } from '../scripting/realm.ts';
import type { ClassicMacro, Wikifier } from './globals.ts';
import { isForCore } from './store.ts';
import { hintFor, visitFrom, type WikiWindow } from './wiki-window.ts';

/** Which arguments name the text that a macro shows. */
const TRANSCLUDERS = new Map<string, (at: number) => boolean>([
  ['tiddler', (at) => at === 0],
  ['slider', (at) => at === 1],
  ['tabs', (at) => at > 0 && at % 3 === 0],
]);

/** The one macro for editing that the core runs, since scripts go on to dress its field. The page gets none of it. */
const OPTION = 'option';

function isForTidpress(window: WikiWindow, scope: Scope, { name, args, written = '' }: ParsedCall): boolean {
  const { config, store } = window.globals;
  if (hasBlockMacro(scope, name) || scope.session.registry.macros.has(name)) return true;
  if (!config.macros[name]?.handler || (Object.hasOwn(editingMacros, name) && name !== OPTION)) return true;
  const isCores = !window.owners.has(name);
  if (isCores && [...LONG_QUOTES.keys()].some((quote) => written.startsWith(quote) || written.includes(` ${quote}`)))
    return true;
  const isReference = TRANSCLUDERS.get(name);
  if (!isReference) return false;
  if (scope.session.settings.deferTransclusions) return true;
  return args.some(({ name: label, value }, at) => {
    if (!isReference(at) || label || value.kind !== 'text') return false;
    const passage = findPassage(scope.wiki, value.text);
    if (passage && !isForCore(passage.tiddler)) return true;
    // Ours says what is missing, and finds a field by the name of a slice.
    return isCores && name === 'tiddler' && !store.getTiddlerText(value.text);
  });
}

/** Whose macro it is, in words that start a message. */
export function culpritOf({ owners }: WikiWindow, name: string): string {
  return `The macro "${name}"${owners.has(name) ? ` of the plugin "${owners.get(name)}"` : ''}`;
}

export function reportFailedCall(
  window: WikiWindow,
  scope: Scope,
  name: string,
  failure: Failure,
  line?: number,
): void {
  const message = `${culpritOf(window, name)} failed: ${failure.reason}`;
  scope.report({ code: 'macro-failed', message, hint: hintFor(failure), line });
}

/** `callCore` is the core's own formatter for macros. */
export function runMacroInText(window: WikiWindow, wikifier: Wikifier, callCore: () => void): void {
  const { source, output, matchStart } = wikifier;
  const scope = window.visit?.scope;
  const call = scope && parseMacroCall(source, matchStart);
  if (!call) return void callCore();
  const { name } = call;
  const line = lineAt(source, matchStart);
  const written = source.slice(matchStart, call.end);
  const callOurs = (): void => {
    const nodes = window.host.parser(scope, written, line);
    if (nodes.length > 0) window.insert(output, nodes);
    else window.omit(output.appendChild(window.dom.document.createElement('span')));
  };
  if (isForTidpress(window, scope, call)) {
    wikifier.nextMatch = call.end;
    return void callOurs();
  }

  const macro = window.globals.config.macros[name] as ClassicMacro;
  const { handler } = macro;
  const last = output.lastChild;
  let thrown: Failure | undefined;
  let result: unknown;
  // The core would catch the error, and keep only its words.
  macro.handler = function (this: unknown, ...args) {
    macro.handler = handler;
    try {
      result = handler?.apply(this, args);
    } catch (error) {
      thrown = failureOf(error);
    }
  };
  const guard = macro.handler;
  // A time limit costs a thread, so a call inside another shares that one's.
  const hasOwnLimit =
    !window.isInCall && ((window.owners.has(name) && !TRANSCLUDERS.has(name)) || written.includes('{{'));
  if (hasOwnLimit) window.isInCall = true;
  const work = (): unknown => {
    callCore();
    return result;
  };
  const visit = visitFrom(scope, line, culpritOf(window, name), written);
  const failure = window.run(visit, work, hasOwnLimit ? LIMITS.scriptMilliseconds : Infinity) ?? thrown;
  if (hasOwnLimit) window.isInCall = false;
  if (macro.handler === guard) macro.handler = handler;
  for (let made = output.lastChild; name === OPTION && made && made !== last; made = made.previousSibling)
    window.omit(made);
  if (!failure) return;

  wikifier.nextMatch = Math.max(wikifier.nextMatch, call.end);
  while (output.lastChild && output.lastChild !== last) output.lastChild.remove();
  if (name === OPTION) return;
  reportFailedCall(window, scope, name, failure, line);
  if (!window.coreMacros.has(name) || !window.owners.has(name) || failure.isRunaway)
    return void window.insert(output, scope.marker(`<<${name}>>`));
  window.passedOver.add(name);
  callOurs();
  window.passedOver.delete(name);
}
