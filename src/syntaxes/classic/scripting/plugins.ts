// Finds and loads the tiddlers tagged `systemConfig`.
import type { Script } from 'node:vm';
import { wikitextOf } from '../../../model/content-types.ts';
import { compareText } from '../../../model/order.ts';
import { parseTitleList, type WikiTiddler } from '../../../model/tiddler.ts';
import type { Problem } from '../../../render/session.ts';
import type { RecordedWiki } from '../../../wiki/recorded-wiki.ts';
import { findPassage } from '../macros/passage.ts';
import { KEPT_MACROS } from './config.ts';
import { compile, type Place } from './realm.ts';
import { ClassicWindow, type Outcome } from './window.ts';

/** What loading a wiki's plugins comes to. */
export interface Survey {
  /** The trusted plugins, in the order of loading. */
  readonly titles: readonly string[];
  /** The title of the plugin that provides each macro. */
  readonly owners: ReadonlyMap<string, string>;
  readonly problems: readonly Problem[];
  readonly css: string;
  /** `config.shadowTiddlers`. */
  readonly shadows: ReadonlyMap<string, string>;
  /** The plugins that never end, and are therefore left out. */
  readonly runaways: ReadonlyMap<string, Problem>;
}

const NO_PLUGINS: Survey = {
  titles: [],
  owners: new Map(),
  problems: [],
  css: '',
  shadows: new Map(),
  runaways: new Map(),
};
const DISABLE = 'To build without it, tag it systemConfigDisable.';

/** In a TiddlyWiki 5 or Markdown bag the tag means nothing, unless the tiddler is Classic's or came through the library. */
function isPlugin({ tags, type, wikitext, position }: WikiTiddler): boolean {
  const isClassic = [wikitext, wikitextOf(type)].some((syntax) => syntax === 'classic' || syntax === 'wikkly');
  return (isClassic || position !== undefined) && !tags.includes('systemConfigDisable');
}

/** By title, but each after those that its `Requires` slice names. */
function inLoadOrder(wiki: RecordedWiki, plugins: readonly WikiTiddler[]): WikiTiddler[] {
  const sliceOf = ({ title }: WikiTiddler, name: string): string | undefined =>
    findPassage(wiki, `${title}::${name}`)?.text;
  const byName = new Map(
    plugins.flatMap((plugin) => [plugin.title, sliceOf(plugin, 'Name')].map((name) => [name, plugin] as const)),
  );
  const seen = new Set<WikiTiddler>();
  const withRequired = (plugin: WikiTiddler | undefined): WikiTiddler[] => {
    if (!plugin || seen.has(plugin)) return [];
    seen.add(plugin);
    return [
      ...parseTitleList(sliceOf(plugin, 'Requires') ?? '').flatMap((name) => withRequired(byName.get(name))),
      plugin,
    ];
  };
  return plugins.toSorted((a, b) => compareText(a.title, b.title)).flatMap(withRequired);
}

function problemOf(title: string, { failure, missing }: Outcome): Problem | undefined {
  const reason = failure?.reason ?? (missing && `it needs ${missing}, which only a live wiki in a browser has`);
  if (reason === undefined) return undefined;
  return {
    severity: 'warning',
    code: 'classic-plugin',
    message: `The plugin "${title}" failed to load: ${reason}`,
    hint: `${failure?.isRunaway ? 'Look for a loop that never ends.' : 'Macros that it defined up to there still work.'} ${DISABLE}`,
    title,
    line: failure?.place?.title === title ? failure.place.line : undefined,
  };
}

/** The Classic plugins of one wiki. Each page loads them afresh, so that none sees what another left behind. */
export class ClassicPlugins {
  static readonly #all = new WeakMap<RecordedWiki, ClassicPlugins>();
  /** The title of the plugin that provides a macro. A page that asks depends on this answer alone. */
  readonly ownerOf: (name: string) => string | undefined;
  /** The text of a shadow tiddler, where there are plugins. */
  readonly shadowOf: (title: string) => string | undefined;
  readonly #wiki: RecordedWiki;
  readonly #scripts = new WeakMap<WikiTiddler, Script>();

  private constructor(wiki: RecordedWiki) {
    this.#wiki = wiki;
    this.ownerOf = wiki.reads.define('classic-macro', (name) => this.survey().owners.get(name));
    this.shadowOf = wiki.reads.define('classic-shadow', (title) => this.survey().shadows.get(title));
  }

  /** The first call for a wiki must come before saved reads are answered. */
  static of(wiki: RecordedWiki): ClassicPlugins {
    const plugins = ClassicPlugins.#all.get(wiki) ?? new ClassicPlugins(wiki);
    ClassicPlugins.#all.set(wiki, plugins);
    return plugins;
  }

  survey(): Survey {
    return this.#wiki.memo('classic-plugins:survey', () => {
      if (this.#tagged().length === 0) return NO_PLUGINS;
      const runaways = new Map<string, Problem>();
      // What a stopped plugin left half done must not reach the others, so they start again without it.
      for (;;) {
        const before = runaways.size;
        const { window, owners, problems } = this.#load(runaways);
        if (runaways.size > before) continue;
        const css = [...window.styles.values()].join('\n');
        // A shadow renders with full trust.
        const entries = window.taint.isTainted ? [] : Object.entries(window.config.shadowTiddlers ?? {});
        const shadows = new Map(entries.filter((entry): entry is [string, string] => typeof entry[1] === 'string'));
        const titles = this.#trusted().map(({ title }) => title);
        return {
          titles,
          owners,
          shadows,
          problems: [...this.#untrusted(), ...runaways.values(), ...problems],
          css,
          runaways,
        };
      }
    });
  }

  /** A new window with the plugins loaded. */
  open(): ClassicWindow {
    return this.#load(new Map(this.survey().runaways)).window;
  }

  #tagged(): WikiTiddler[] {
    return this.#wiki.tagged('systemConfig').filter(isPlugin);
  }

  #trusted(): WikiTiddler[] {
    return this.#wiki.memo('classic-plugins:order', () =>
      inLoadOrder(
        this.#wiki,
        this.#tagged().filter(({ trusted }) => trusted),
      ),
    );
  }

  #untrusted(): Problem[] {
    const hint = "Only trusted tiddlers run. Build without --safe, or let the bag's `accept` policy pass it.";
    return this.#tagged()
      .filter(({ trusted }) => !trusted)
      .map(({ title }) => ({
        severity: 'notice',
        code: 'safe-mode',
        message: `The plugin "${title}" was not run.`,
        hint,
        title,
      }));
  }

  #scriptOf(plugin: WikiTiddler): Script {
    // Read on every call, since the caller depends on it.
    const { text, title } = plugin;
    const script = this.#scripts.get(plugin) ?? compile(text, { title });
    this.#scripts.set(plugin, script);
    return script;
  }

  /** Ends at the first plugin that has to be stopped, which it adds to `runaways`. */
  #load(runaways: Map<string, Problem>): { window: ClassicWindow } & Pick<Survey, 'owners' | 'problems'> {
    const window = new ClassicWindow(this.#wiki);
    const { config, realm } = window;
    const owners = new Map<string, string>();
    const problems: Problem[] = [];
    const failed = new Set<string>();
    const handlersNow = (): Map<string, unknown> =>
      new Map(Object.entries(config.macros).map(([name, macro]) => [name, macro?.handler]));
    let handlers = handlersNow();

    const run = (plugin: WikiTiddler, work: () => unknown): boolean => {
      const { title } = plugin;
      const say = (message: string, place?: Place): void => {
        problems.push({
          severity: 'notice',
          code: 'script-message',
          message: `The plugin "${title}" says: ${message}`,
          title,
          ...place,
        });
      };
      const formatters = config.formatters?.length;
      const outcome = window.visit({ tiddler: plugin, say }, () => {
        try {
          work();
        } finally {
          const before = handlers;
          handlers = handlersNow();
          for (const [name, handler] of handlers) {
            if (typeof handler === 'function' && handler !== before.get(name) && !KEPT_MACROS.has(name))
              owners.set(name, title);
          }
        }
      });
      const problem =
        problemOf(title, outcome) ?? (config.formatters?.length > formatters ? addsMarkup(title) : undefined);
      if (problem && outcome.failure?.isRunaway) runaways.set(title, problem);
      else if (problem && !failed.has(title)) problems.push(problem);
      if (problem) failed.add(title);
      return !runaways.has(title);
    };

    const wanted = this.#trusted().filter(({ title }) => !runaways.has(title));
    const start = (plugin: WikiTiddler): boolean => {
      const names = [...owners.keys()].filter((name) => owners.get(name) === plugin.title && config.macros[name]?.init);
      return names.length === 0 || run(plugin, () => names.map((name) => config.macros[name]?.init?.()));
    };
    if (wanted.every((plugin) => run(plugin, () => realm.run(this.#scriptOf(plugin))))) wanted.every(start);
    return { window, owners, problems };
  }
}

function addsMarkup(title: string): Problem {
  return {
    severity: 'warning',
    code: 'classic-plugin',
    message: `The plugin "${title}" adds markup through config.formatters, which is not supported.`,
    hint: `That markup is shown as it was written. ${DISABLE}`,
    title,
  };
}
