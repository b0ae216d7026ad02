/** What an argument says. An expression is the code between `{{` and `}}`. */
export type ArgumentValue =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'expression'; readonly code: string }
  | { readonly kind: 'call'; readonly call: ParsedCall };

export interface ParsedArgument {
  /** Set when it is written as `name:value`. */
  readonly name?: string;
  /** Whether white space follows the colon. */
  readonly isSpaced?: boolean;
  readonly value: ArgumentValue;
}

/** A macro call as it was written. */
export interface ParsedCall {
  readonly name: string;
  readonly args: readonly ParsedArgument[];
  /** WikklyText has no named arguments, so a plugin's macro gets `name:value` as one word. */
  readonly dialect: 'classic' | 'wikkly';
  /** The arguments as they stand in a Classic call, for Classic's plugins. */
  readonly written?: string;
  /** The offset of its `<<`. */
  readonly start: number;
  /** The offset after its `>>`. */
  readonly end: number;
}

/** Quotes that both dialects have, by their openers. */
export const LONG_QUOTES: ReadonlyMap<string, string> = new Map([
  ['"""', '"""'],
  ["'''", "'''"],
  ['<quote>', '</quote>'],
]);

/** The `name:` before a value. An address and `Title::slice` have none. */
export const ARGUMENT_NAME = /([A-Za-z_][\w.-]*):(?!:|\/\/)/y;

/** Writes a value so that it is read back as it is, and never as code. */
export function quoteParam(value: string): string {
  if (/^[^\s"'[{:>]+$/.test(value)) return value;
  if (!value.includes('"')) return `"${value}"`;
  if (!value.includes("'")) return `'${value}'`;
  return value.includes(']]') ? `"${value.replaceAll('"', '\\"')}"` : `[[${value}]]`;
}
