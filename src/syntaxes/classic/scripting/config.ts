// The objects through which Classic is configured, as far as plugins expect to find them.

import { formatDate } from '../macros/date-format.ts';
import { MESSAGES } from '../macros/messages.ts';
import { CLASSIC_SCHEMES } from '../rules/links.ts';
import { SHADOWS } from '../shadows.ts';
import type { Realm } from './realm.ts';

export interface ClassicMacro {
  handler?: (...args: unknown[]) => unknown;
  init?: () => unknown;
  noPreParse?: boolean;
}

export interface ClassicConfig {
  readonly macros: Record<string, ClassicMacro | undefined>;
  readonly shadowTiddlers: Record<string, unknown>;
  readonly formatters: unknown[];
}

/** Classic's macros whose static versions serve a reader better than any made for a live wiki. */
export const KEPT_MACROS: ReadonlySet<string> = new Set(
  `allTags annotations closeAll edit gradient importTiddlers list newJournal newTiddler option options permaview plugins
  refreshDisplay saveChanges search slider sync tabs tag tagChooser tagging tags tiddler timeline toolbar upgrade
  view`.split(/\s+/),
);

const CORE_MACROS = [...KEPT_MACROS, 'br', 'message', 'today', 'version'];
const EMPTY_TABLES =
  'adaptors annotations browser commands defaultCustomFields extensions filters formatterHelpers optionsDesc paramifiers tasks'.split(
    ' ',
  );
const COMMANDS =
  'cancelTiddler closeOthers closeTiddler deleteTiddler editTiddler fields jump permalink references saveTiddler syncing'.split(
    ' ',
  );

export const VERSION = { title: 'TiddlyWiki', major: 2, minor: 10, revision: 2 };

function dateWords(): object {
  const words = (count: number, format: string, dateAt: (at: number) => number): string[] =>
    Array.from({ length: count }, (_item, at) => formatDate(new Date(dateAt(at)), format));
  const month = (at: number): number => Date.UTC(2023, at);
  // That year began on a Sunday.
  const day = (at: number): number => Date.UTC(2023, 0, at + 1);
  return {
    months: words(12, 'MMM', month),
    shortMonths: words(12, 'mmm', month),
    days: words(7, 'DDD', day),
    shortDays: words(7, 'ddd', day),
    daySuffixes: words(31, 'DDth', day).map((ordinal) => ordinal.slice(-2)),
    am: 'am',
    pm: 'pm',
  };
}

const tablesFor = (names: readonly string[]): object => Object.fromEntries(names.map((name) => [name, {}]));

/** The patterns from which plugins build their own. */
function textPrimitives(): object {
  const [upperLetter, lowerLetter] = ['[A-ZÀ-ÞŐŰ]', '[a-z0-9_\\-ß-ÿőű]'];
  const anyLetter = '[A-Za-z0-9_\\-À-ÿŐŰőű]';
  const wikiLink = `(?:${upperLetter}+${lowerLetter}+${upperLetter}${anyLetter}*|${upperLetter}{2,}${lowerLetter}+)`;
  return {
    upperLetter,
    lowerLetter,
    anyLetter,
    wikiLink,
    unWikiLink: '~',
    brackettedLink: String.raw`\[\[([^\]]+)\]\]`,
    titledBrackettedLink: String.raw`\[\[([^\[\]|]+)\|([^\[\]|]+)\]\]`,
    urlPattern: String.raw`(?:${CLASSIC_SCHEMES.join('|')}):[^\s'"]+(?:/|\b)`,
    sliceSeparator: '::',
    sectionSeparator: '##',
  };
}

const CONFIG = JSON.stringify({
  ...tablesFor(EMPTY_TABLES),
  commands: tablesFor(COMMANDS),
  macros: {
    ...tablesFor(CORE_MACROS),
    view: { views: {} },
    list: tablesFor(['all', 'missing', 'orphans', 'shadowed', 'touched', 'filter']),
  },
  options: { chkHttpReadOnly: true, chkAnimate: false, chkOpenInNewWindow: false },
  shadowTiddlers: Object.fromEntries(SHADOWS),
  messages: { dates: dateWords(), ...tablesFor(['backstage', 'listView', 'messageClose']) },
  views: { wikified: { tag: {} }, editor: { tagChooser: {} } },
  textPrimitives: textPrimitives(),
  formatters: [],
  backstageTasks: [],
  notifyTiddlers: [],
  evaluateMacroParameters: 'all',
});

/** A new `config`, made of the context's own objects. `coreHandler` gives the handler of one of Classic's macros. */
export function createConfig(realm: Realm, coreHandler: (name: string) => ClassicMacro['handler']): ClassicConfig {
  const config = realm.globals.JSON.parse(CONFIG) as ClassicConfig;
  for (const [name, macro = {}] of Object.entries(config.macros)) macro.handler = coreHandler(name);
  for (const [path, label] of MESSAGES) {
    const keys = path.split('.');
    const name = keys.pop() as string;
    Reflect.set(
      keys.reduce<object>((table, key) => Reflect.get(table, key), config),
      name,
      label,
    );
  }
  return config;
}
