import { toHtml } from '../../../model/html.ts';
import { rawHtml } from '../../../model/nodes.ts';
import type { Scope } from '../../../render/scope.ts';
import { adopt, toInline } from '../flow.ts';
import { type BuiltIns, required } from './built-in.ts';

interface Variable {
  readonly html: string;
  /** The words as they were given, for settings such as `$BASE_URL`, whose values are not markup. */
  readonly text: string;
}

/** What untrusted text sets is kept apart, or a trusted `get` would carry it past the sanitiser. */
const TRUSTED = Symbol('variables');
const UNTRUSTED = Symbol('untrusted variables');

function tableOf(scope: Scope, key: symbol): Map<string, Variable> | undefined {
  return scope.session.state.get(key) as Map<string, Variable> | undefined;
}

function lookUp(scope: Scope, name: string): Variable | undefined {
  return (scope.trusted ? undefined : tableOf(scope, UNTRUSTED)?.get(name)) ?? tableOf(scope, TRUSTED)?.get(name);
}

const DEFAULTS: ReadonlyMap<string, string> = new Map([
  ['$REFLOW', '1'],
  ['$BASE_URL', ''],
  ['$SITE_URL', ''],
  ['$LINKS_NEW_WINDOW', '0'],
  ['$FS_CWD', ''],
]);

/** The value of one of WikklyText's system variables. */
export function systemVariable(scope: Scope, name: string): string | undefined {
  return lookUp(scope, name)?.text ?? DEFAULTS.get(name);
}

export const variableMacros: BuiltIns = {
  set: {
    run({ scope, wikify }, variable, ...values) {
      const name = required(variable, 'a name', '<<set name "value">>');
      const text = values.map((value) => value.text).join('');
      const nodes = name.startsWith('$') ? values : toInline(adopt(values.flatMap(wikify)));
      const key = scope.trusted ? TRUSTED : UNTRUSTED;
      const table = tableOf(scope, key) ?? new Map<string, Variable>();
      scope.session.state.set(key, table.set(name, { html: toHtml(nodes), text }));
      return [];
    },
  },

  get: {
    run({ scope, line }, variable) {
      const name = required(variable, 'a name', '<<get name>>');
      const html = lookUp(scope, name)?.html ?? DEFAULTS.get(name);
      if (html !== undefined) return scope.spend(html.length, line) ?? rawHtml(html);
      return scope.fail(`<<get ${name}>>`, {
        code: 'macro-failed',
        message: `The variable "${name}" is not set.`,
        hint: `Put <<set ${name} "value">> earlier in the page.`,
        line,
      });
    },
  },
};
