// The arguments of a macro, as Classic's plugins read them.
import type { Realm } from './realm.ts';

type Value = unknown;
interface Param {
  readonly name: string;
  readonly value: Value;
}

/** First the values of each name, then every parameter in order. */
export type Params = [Record<string, Value[] | undefined>, ...Param[]];

export interface ParamOptions {
  readonly defaultName?: string | null;
  readonly defaultValue?: Value;
  /** Gives the value of `{{code}}`. */
  readonly evaluate: (code: string) => Value;
  readonly noNames?: boolean;
  /** Makes each name and value the default for those that follow. */
  readonly cascade?: boolean;
}

const QUOTED = String.raw`"""([^]*?)"""|"((?:\\"|[^"])*)"|'((?:\\'|[^'])*)'|\[\[([^]*?)\]\]|\{\{(?<code>[^]*?)\}\}`;

export function parseParams(realm: Realm, source: string, options: ParamOptions): Params {
  const { evaluate, noNames, cascade } = options;
  let { defaultName, defaultValue } = options;
  const token = new RegExp(`${QUOTED}|(${noNames ? String.raw`[^\s"']\S*` : String.raw`[^\s"':][^\s:]*`})`, 'g');
  const colon = /\s*:\s*(?=\S)/y;
  const read = (): { value: Value } | undefined => {
    const match = token.exec(source);
    if (!match) return undefined;
    const code = match.groups?.code;
    return { value: code === undefined ? match.slice(1).find((part) => part !== undefined) : evaluate(code) };
  };
  const byName: Params[0] = Object.create(null);
  const params: Params = [byName];
  for (let first = read(); first; first = read()) {
    colon.lastIndex = token.lastIndex;
    const isNamed = !noNames && colon.test(source);
    const second = isNamed ? read() : undefined;
    let param: Param = { name: String(first.value), value: second ? second.value : (defaultValue ?? undefined) };
    if (noNames || (!second && defaultName)) param = { name: noNames ? '' : (defaultName ?? ''), value: first.value };
    if (cascade) ({ name: defaultName, value: defaultValue } = param);
    params.push(param);
    const values = byName[param.name] ?? realm.array<Value>([]);
    byName[param.name] = values;
    values.push(param.value);
    if (isNamed && !second) break;
  }
  return realm.array(params) as Params;
}

export function getParam(params: Params | undefined, name: string, fallback?: Value): Value {
  const values = params?.[0][name];
  return values ? values[0] : fallback;
}

/** Writes a value so that it is read back as it is, and never as code. */
export function quoteParam(value: string): string {
  if (/^[^\s"'[{:>]+$/.test(value)) return value;
  if (!value.includes('"')) return `"${value}"`;
  if (!value.includes("'")) return `'${value}'`;
  return value.includes(']]') ? `"${value.replaceAll('"', '\\"')}"` : `[[${value}]]`;
}
