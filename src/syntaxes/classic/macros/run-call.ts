import { plainTextOf, toHtml } from '../../../model/html.ts';
import { type Node, text, toNodes } from '../../../model/nodes.ts';
import type { MacroArgument } from '../../../plugin-api/macro.ts';
import { refuseUnsafeMacro } from '../../../render/call-macro.ts';
import type { Scope } from '../../../render/scope.ts';
import { Taint } from '../../../render/taint.ts';
import { toInline } from '../flow.ts';
import { areExpressionsTainted, evaluateExpression } from '../scripting/classic-macros.ts';
import { callUserMacro, type MacroSource, sourceOfMacro } from '../scripting/user-macros.ts';
import { type BuiltIn, type BuiltInContext, type MacroBody, MacroError } from './built-in.ts';
import { BUILT_INS } from './built-ins.ts';
import type { ArgumentValue, ParsedArgument, ParsedCall } from './call.ts';
import { variableMacros } from './variables.ts';
import { wikklyMacros } from './wikkly.ts';

/** Arguments are passed on the stack. */
const MAX_ARGUMENTS = 10_000;
/** Finding the nearest name is too slow to do for every call on a page that is full of them. */
const MAX_SUGGESTIONS = 1000;

interface Argument extends Omit<ParsedArgument, 'value'> {
  readonly value: MacroArgument;
}

/** Runs a call for a syntax other than Classic's: a plugin's macro, else a built-in, else a marker and a warning. */
export function runMacroCall(scope: Scope, call: ParsedCall, line?: number): Node[] {
  const unwrap = (node: Node): Node[] => (node.kind === 'fragment' ? node.children.flatMap(unwrap) : [node]);
  return runCall(scope, call, line).flatMap(unwrap);
}

/** Whether a call of this name would find a macro. */
export function hasMacro(scope: Scope, name: string): boolean {
  return BUILT_INS.has(name) || sourceOfMacro(scope, name) !== undefined;
}

export function runCall(scope: Scope, call: ParsedCall, line: number | undefined, body?: MacroBody): Node[] {
  const { name, written } = call;
  const builtIn = BUILT_INS.get(name);
  const source = sourceFor(scope, call);
  if (!builtIn && !source) {
    const suggests = scope.session.problems.length < MAX_SUGGESTIONS;
    return scope.unknownMacro(name, line, suggests ? BUILT_INS.keys() : []);
  }
  const withArguments = (run: (scope: Scope, args: readonly Argument[]) => Node[]): Node[] => {
    const taint = new Taint();
    const args: Argument[] = [];
    for (const argument of call.args) {
      const value = evaluate(scope, argument.value, line, source && taint);
      if (!value) return scope.marker(`<<${name}>>`);
      taint.isTainted ||= scope.trusted && argument.value.kind === 'expression' && areExpressionsTainted(scope);
      args.push({ ...argument, value });
    }
    return taint.render(scope, (inner) => run(inner, args));
  };
  const fallback =
    builtIn && (() => withArguments((inner, args) => runBuiltIn(inner, name, builtIn, args, { line, body })));
  if (!source) return fallback?.() ?? [];
  // A Classic plugin reads and evaluates its arguments by itself.
  if (source === 'classic' && written !== undefined) {
    return callUserMacro(scope, source, { name, args: [], named: {}, line }, { written, fallback });
  }
  const nodes = withArguments((inner, args) => {
    const isNamed = (argument: Argument): boolean => argument.name !== undefined && call.dialect === 'classic';
    const named: Record<string, MacroArgument> = Object.create(null);
    for (const argument of args.filter(isNamed)) named[argument.name ?? ''] ??= argument.value;
    const positional = args.filter((argument) => !isNamed(argument)).flatMap(asWords);
    return callUserMacro(inner, source, { name, args: positional, named, line }, { fallback });
  });
  return body ? [...nodes, ...toInline([...body.flow])] : nodes;
}

/** In WikklyText, its own macros mean what they always did, whatever a Classic plugin calls its own. */
function sourceFor(scope: Scope, { name, dialect }: ParsedCall): MacroSource | undefined {
  const source = sourceOfMacro(scope, name, BUILT_INS.has(name));
  const isWikklysOwn =
    dialect === 'wikkly' && (Object.hasOwn(wikklyMacros, name) || Object.hasOwn(variableMacros, name));
  return source === 'classic' && isWikklysOwn ? undefined : source;
}

/** Gives `undefined` for an expression that fails. `taint` is for a macro that may read a nested call's words. */
function evaluate(
  scope: Scope,
  value: ArgumentValue,
  line: number | undefined,
  taint?: Taint,
): MacroArgument | undefined {
  if (value.kind === 'text') return value;
  if (value.kind === 'expression') {
    const result = evaluateExpression(scope, value.code, line);
    return result === undefined ? undefined : text(result);
  }
  const render = (): Node[] => runCall(scope, value.call, line);
  const children = taint ? taint.watchRendering(scope, render) : render();
  return { kind: 'fragment', children, text: plainTextOf(toHtml(children)) };
}

/** An argument as it reads to a macro that does not know its name. */
function asWords({ name, isSpaced, value }: Argument): MacroArgument[] {
  if (name === undefined) return [value];
  return isSpaced ? [text(`${name}:`), value] : [text(`${name}:${value.text}`)];
}

function runBuiltIn(
  scope: Scope,
  name: string,
  macro: BuiltIn,
  args: readonly Argument[],
  { line, body }: Pick<BuiltInContext, 'line' | 'body'>,
): Node[] {
  if (macro.unsafe && !scope.trusted) return refuseUnsafeMacro(scope, { name, line });
  const named: Record<string, string> = {};
  const positional: MacroArgument[] = [];
  const rest: string[] = [];
  for (const argument of args) {
    if (argument.name !== undefined && argument.name === macro.rest) rest.push(argument.value.text);
    else if (argument.name && macro.names?.includes(argument.name)) named[argument.name] ??= argument.value.text;
    else if (rest.length > 0) rest.push(...asWords(argument).map((word) => word.text));
    else if (!(argument.name && macro.skipsOtherNames)) positional.push(...asWords(argument));
  }
  const wikify = (argument: MacroArgument): Node[] =>
    argument.kind === 'fragment' ? [...argument.children] : scope.wikify(argument.text, { line });
  try {
    if (positional.length > MAX_ARGUMENTS) {
      throw new MacroError(`was given more than ${MAX_ARGUMENTS} arguments`, 'Put quotes round its text.');
    }
    return toNodes(macro.run({ scope, line, named, rest, body, wikify }, ...positional));
  } catch (error) {
    if (!(error instanceof MacroError)) throw error;
    const message = `The macro "${name}" ${error.message}.`;
    return scope.fail(`<<${name}>>`, { code: 'macro-failed', message, hint: error.hint, line });
  }
}
