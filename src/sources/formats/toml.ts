import { lazyPackage } from '../../model/lazy.ts';

const smolToml = lazyPackage<typeof import('smol-toml')>('smol-toml');

const STRING_OR_COMMENT = /"""(?:\\[\s\S]|[^\\])*?"{3,5}|'''[\s\S]*?'{3,5}|"(?:\\.|[^"\\\n])*"?|'[^'\n]*'?|#.*/y;
const LITERAL = /(?:true|false|[+-]?\d[\w:.+-]*)(?=#)/y;
/** A value without quotes, on a line of its own or in a list or table. It ends at a comment. */
const BARE_VALUE = /(?:[^ \t\n]|[ \t]+(?=[^\s#]))+/y;
const BARE_ITEM = /(?:[^\s,\]}#"']|[ \t]+(?=[^\s,\]}#"']))+/y;

/** Puts quotes round numbers, dates and flags, so that `1.10` and `2024-03-04T10:00+01:00` are kept as typed. */
function quoteBareValues(block: string): string {
  const open: string[] = [];
  let expectsValue = false;
  let result = '';
  for (let at = 0; at < block.length; ) {
    const take = (pattern: RegExp): string | undefined => {
      pattern.lastIndex = at;
      return pattern.exec(block)?.[0];
    };
    const sign = block.charAt(at);
    const isBare: boolean = expectsValue && !/[\s"'#[\]{},]/.test(sign);
    const token: string =
      (isBare ? (take(LITERAL) ?? take(open.length > 0 ? BARE_ITEM : BARE_VALUE)) : take(STRING_OR_COMMENT)) ?? sign;
    const isEmpty = expectsValue && open.length === 0 && /[\n#]/.test(sign);
    result += isBare ? JSON.stringify(token) : isEmpty ? `""${token}` : token;
    at += token.length;
    if (expectsValue && (sign === '[' || sign === '{')) open.push(sign);
    else if (sign === ']' || sign === '}') open.pop();
    if (isBare || isEmpty) expectsValue = false;
    else if (!/[\s#]/.test(sign))
      expectsValue = sign === '=' || (open.at(-1) === '[' && (sign === '[' || sign === ','));
  }
  return result;
}

/** Parses TOML, with every value as text. An error has a `reason` and a `mark`, as those of `parseYaml` do. */
export function parseToml(block: string): unknown {
  const { parse, TomlError } = smolToml();
  try {
    return parse(quoteBareValues(block));
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const reason = error.message.replace(/^Invalid TOML document: |\n.*/gs, '');
    throw Object.assign(error, { reason, mark: { line: error.line } });
  }
}
