// Calls into a page's own window: the macros of Classic's plugins, and `{{expression}}` arguments.

import { seedRandom } from '../../../model/clock.ts';
import { messageOf } from '../../../model/diagnostics.ts';
import type { Node } from '../../../model/nodes.ts';
import type { MacroCall } from '../../../render/call-macro.ts';
import type { Scope } from '../../../render/scope.ts';
import { scopeCss } from '../../../render/scope-css.ts';
import { toInline } from '../flow.ts';
import { KEPT_MACROS } from './config.ts';
import { flowIn, linkButtons } from './dom.ts';
import { quoteParam } from './params.ts';
import { ClassicPlugins } from './plugins.ts';
import type { Failure } from './realm.ts';
import { ClassicWindow, type Outcome, type Visit } from './window.ts';

/** The style sheet that plugins set as they load. It also carries what went wrong there, so every build asks for it. */
export const PLUGIN_STYLESHEET = 'classic-plugins';

export function pluginStylesheet(scope: Scope): string {
  const { css, problems } = ClassicPlugins.of(scope.wiki).survey();
  for (const problem of problems) scope.report(problem);
  return css && scopeCss(css);
}

function openWindow({ session }: Scope): ClassicWindow | undefined {
  return session.state.get(ClassicWindow) as ClassicWindow | undefined;
}

function windowOf(scope: Scope): ClassicWindow {
  let window = openWindow(scope);
  if (!window) {
    window = ClassicPlugins.of(scope.wiki).open();
    seedRandom(window.realm.globals, scope.session.page.title);
    scope.session.state.set(ClassicWindow, window);
  }
  return window;
}

function visitFrom(scope: Scope, line: number | undefined, speaker: string): Visit {
  return {
    scope,
    line,
    tiddler: scope.wiki.get(scope.session.page.title),
    say: (words) =>
      scope.report({ severity: 'notice', code: 'script-message', message: `${speaker} says: ${words}`, line }),
  };
}

function hintFor({ isRunaway, place }: Pick<Failure, 'isRunaway' | 'place'>): string {
  if (isRunaway) return 'Look for a loop that never ends.';
  return place ? `Check the call, then line ${place.line} of the text of "${place.title}".` : 'Check its code.';
}

/** A stopped run leaves the window in a state that depends on the machine's speed. */
function closeIfStopped(scope: Scope, { failure }: Outcome): void {
  if (failure?.isRunaway) scope.session.state.delete(ClassicWindow);
}

/** Whether one of the wiki's Classic plugins provides a macro. */
export function hasClassicMacro(scope: Scope, name: string): boolean {
  if (KEPT_MACROS.has(name) || openWindow(scope)?.inCore.has(name)) return false;
  return ClassicPlugins.of(scope.wiki).ownerOf(name) !== undefined;
}

/**
 * Calls such a macro. The scope must be trusted. `written` is the text of the arguments, where that is in Classic's
 * form. A failure is reported, and gives `undefined`.
 */
export function callClassicMacro(scope: Scope, call: MacroCall, written?: string): Node[] | undefined {
  const { name, line } = call;
  const window = windowOf(scope);
  const { realm, config, tiddlers, taint } = window;
  const culprit = `The macro "${name}" of the plugin "${ClassicPlugins.of(scope.wiki).ownerOf(name)}"`;
  const words = call.args.map(({ text }) => text);
  const pairs = (quote: (value: string) => string): string[] =>
    Object.entries(call.named).map(([key, { text }]) => `${key}:${quote(text)}`);
  const paramString = written ?? [...words.map(quoteParam), ...pairs(quoteParam)].join(' ');
  const readParams = (): unknown =>
    written === undefined
      ? realm.array([...words, ...pairs(String)])
      : Reflect.get(realm.globals.String.prototype, 'readMacroParams').call(written);

  const outcome = window.visit({ ...visitFrom(scope, line, culprit), paramString }, (place) => {
    const macro = config.macros[name];
    const tiddler = tiddlers.of(scope.current);
    const wikifier = { tiddler, output: place(), source: '', matchStart: 0, nextMatch: 0, isStatic: true };
    return macro?.handler?.(place(), name, macro.noPreParse ? null : readParams(), wikifier, paramString, tiddler);
  });
  const { place, missing, failure } = outcome;
  closeIfStopped(scope, outcome);
  if (failure || missing) {
    const reason = failure?.reason ?? `it needs ${missing}, which only a live wiki in a browser has`;
    const hint = hintFor(failure ?? { isRunaway: false });
    scope.report({ code: 'macro-failed', message: `${culprit} failed: ${reason}`, hint, line });
    if (failure) return undefined;
  }
  if (!place) return [];
  scope.useStylesheet(PLUGIN_STYLESHEET);
  try {
    linkButtons(place, scope.wiki);
    return taint.render(scope, () => toInline(flowIn(place)));
  } catch (error) {
    const message = `${culprit} made markup that cannot be written: ${messageOf(error)}`;
    scope.report({ code: 'macro-failed', message, hint: 'Check its code.', line });
    return undefined;
  }
}

/** The value of a `{{expression}}` argument. A failure is reported, and gives `undefined`. */
export function evaluateExpression(scope: Scope, code: string, line: number | undefined): string | undefined {
  if (!scope.trusted) {
    const hint = "Write its value instead, or let the bag's `accept` policy pass this tiddler.";
    scope.report({
      code: 'safe-mode',
      message: 'An {{expression}} is evaluated only in trusted tiddlers.',
      hint,
      line,
    });
    // As in Classic with evaluation turned off.
    return code;
  }
  const window = windowOf(scope);
  let value = '';
  const outcome = window.visit(visitFrom(scope, line, 'An {{expression}}'), () => {
    value = String(window.evaluate(code) ?? '');
  });
  closeIfStopped(scope, outcome);
  const { failure } = outcome;
  if (!failure) return value;
  const message = `The expression {{${code.length > 60 ? `${code.slice(0, 60)}…` : code}}} failed: ${failure.reason}`;
  scope.report({ code: 'script-failed', message, hint: hintFor(failure), line });
  return undefined;
}

/** Whether the page's expressions may have given what an untrusted author wrote. */
export function areExpressionsTainted(scope: Scope): boolean {
  return openWindow(scope)?.taint.isTainted ?? false;
}
