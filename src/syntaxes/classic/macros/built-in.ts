import type { Content, Node } from '../../../model/nodes.ts';
import type { MacroArgument } from '../../../plugin-api/macro.ts';
import type { Scope } from '../../../render/scope.ts';

/** The text that follows a call up to a further `>>`, for `gradient`. */
export interface MacroBody {
  readonly style: string | undefined;
  readonly flow: readonly Node[];
}

/** Like a plugin's context, with the scope itself in place of the parts of it that plugins get. */
export interface BuiltInContext {
  readonly scope: Scope;
  readonly line: number | undefined;
  /** The first value of each name that the macro declares. */
  readonly named: Readonly<Record<string, string | undefined>>;
  /** The arguments from the macro's `rest` name on. */
  readonly rest: readonly string[];
  readonly body: MacroBody | undefined;
  /** Renders an argument in the caller's syntax. */
  wikify(argument: MacroArgument): Node[];
}

export interface BuiltIn {
  /** The names that it takes as `name:value`. Any other word with a colon is a positional argument. */
  readonly names?: readonly string[];
  /** Passes over those other words instead, such as options that a Classic plugin added to the macro. */
  readonly skipsOtherNames?: boolean;
  /** A name that also takes all the positional arguments after it, as `with:` does. */
  readonly rest?: string;
  /** Whether it runs in trusted tiddlers only. */
  readonly unsafe?: boolean;
  /** Unlike a plugin's macro, it returns plain text as a string. A wrong call throws `MacroError`. */
  run(context: BuiltInContext, ...args: MacroArgument[]): Content;
}

export type BuiltIns = Readonly<Record<string, BuiltIn>>;

/** A mistake in a call of a built-in macro. The message continues `The macro "name" …`. */
export class MacroError extends Error {
  readonly hint: string;

  constructor(message: string, hint: string) {
    super(message);
    this.hint = hint;
  }
}

/** The text of an argument that a macro cannot do without. */
export function required(argument: MacroArgument | undefined, what: string, usage: string): string {
  if (!argument?.text) throw new MacroError(`needs ${what}`, `Write it as ${usage}.`);
  return argument.text;
}
