// Starts a wiki as its own `main` does in a browser, and watches each plugin load.
import { LIMITS } from '../../../model/limits.ts';
import type { WikiTiddler } from '../../../model/tiddler.ts';
import type { Problem } from '../../../render/session.ts';
import { findPassage } from '../macros/passage.ts';
import { compile, type Failure, withSourceName } from '../scripting/realm.ts';
import { type CoreFile, scriptsIn } from './core-file.ts';
import { type Method, wrap } from './globals.ts';
import { isMathPlugin } from './math.ts';
import { joinSyntaxes } from './other-markup.ts';
import { textInStore } from './store.ts';
import { WikiWindow, type WindowHost } from './wiki-window.ts';

export interface StartPlan extends WindowHost {
  readonly core: CoreFile;
  readonly drawsLayout: boolean;
  /** All that are tagged `systemConfig`. */
  readonly tagged: readonly WikiTiddler[];
  /** Those of them to run. */
  readonly plugins: readonly WikiTiddler[];
}

export interface Started {
  readonly window: WikiWindow;
  /** The plugins that ran, in the core's order. */
  readonly loaded: readonly string[];
  readonly problems: readonly Problem[];
  /** The problem of a plugin that had to be stopped. No plugin ran after it, so the window is of no use. */
  readonly runaway: Problem | undefined;
  /** Why the core did not get as far as loading plugins. */
  readonly coreFailure: string | undefined;
}

const DISABLE = 'To build without it, tag it systemConfigDisable.';

function problemOf(title: string, { reason, isRunaway, place }: Failure): Problem {
  return {
    severity: 'warning',
    code: 'classic-plugin',
    message: `The plugin "${title}" failed to load: ${reason}`,
    hint: `${isRunaway ? 'Look for a loop that never ends.' : 'Macros that it defined up to there still work.'} ${DISABLE}`,
    title,
    line: place?.title === title ? place.line : undefined,
  };
}

class Start {
  readonly window: WikiWindow;
  readonly loaded: string[] = [];
  readonly problems: Problem[] = [];
  runaway: Problem | undefined;
  coreFailure: string | undefined;
  readonly #plan: StartPlan;
  #hasLoadedPlugins = false;

  constructor(plan: StartPlan) {
    this.#plan = plan;
    this.window = new WikiWindow(plan, plan.core.markup, plan.drawsLayout);
    // What the core itself says as it starts is about saving and upgrading.
    const failure = this.window.run({ say() {} }, () => this.#main(), LIMITS.wikiStartMilliseconds);
    if (!this.#hasLoadedPlugins) this.coreFailure = failure?.reason ?? 'it did not load its plugins';
    else if (failure) this.problems.push(this.#unfinished(failure));
    this.window.finishStart();
  }

  #main(): void {
    const { window } = this;
    const { globals } = window;
    const { core } = this.#plan;
    this.#runMarkup('MarkupPreHead', 'MarkupPostHead', 'MarkupPreBody');
    window.runCore(core);
    this.#runMarkup('MarkupPostBody');
    if (typeof globals.main !== 'function') throw new Error('it has no function "main"');
    window.noteCore();
    wrap(globals.TiddlyWiki.prototype, 'loadFromDiv', function (this: unknown, load, ...args) {
      if (this === globals.store && args[0] === 'storeArea') window.store.attach(globals.store);
      return load(...args);
    });
    globals.displayMessage = (message: unknown) => window.realm.print(String(message));
    wrap(globals, globals.loadPlugins ? 'loadPlugins' : 'loadSystemConfig', (load, ...args) =>
      this.#hasLoadedPlugins ? load(...args) : this.#loadPlugins(() => load(...args)),
    );
    globals.jQuery?.ready?.();
    globals.main();
  }

  /** Classic copies these tiddlers into its file, where their scripts run. */
  #runMarkup(...titles: string[]): void {
    for (const title of titles) {
      const passage = findPassage(this.#plan.wiki, title);
      if (passage?.tiddler.trusted) this.window.runScripts(scriptsIn(passage.text, `tiddler:${title}`));
    }
  }

  /** The core chooses the order, and hands each plugin's text to `eval`. */
  #loadPlugins(load: () => unknown): void {
    const { window } = this;
    const { globals } = window;
    const { tagged, plugins } = this.#plan;
    const evaluate = Reflect.get(globals, 'eval') as Method;
    const intercept = (code: unknown): unknown => {
      const isIt = (tiddler: WikiTiddler): boolean => tiddler.trusted && textInStore(tiddler) === code;
      const waiting = plugins.filter((one) => !this.loaded.includes(one.title) && isIt(one));
      // Newer cores say whose text it is, which tells twins apart.
      const plugin = waiting.find(({ title }) => title === window.store.sourceOf(globals.tiddler)?.title) ?? waiting[0];
      if (!plugin) return tagged.some(isIt) ? undefined : evaluate(code);
      // Only the real `eval` sees its caller's variables.
      Reflect.set(globals, 'eval', evaluate);
      this.#load(plugin, () => evaluate(withSourceName(String(code), plugin.title)));
      return void Reflect.set(globals, 'eval', intercept);
    };
    Reflect.set(globals, 'eval', intercept);
    try {
      load();
    } finally {
      Reflect.set(globals, 'eval', evaluate);
    }
    this.#hasLoadedPlugins = true;
    for (const [name, title] of window.owners)
      wrap(globals.config.macros[name], 'init', (init) => this.#run(title, init));
    joinSyntaxes(window, plugins);
  }

  #load(plugin: WikiTiddler, evaluate: () => unknown): void {
    const { title } = plugin;
    const { config } = this.window.globals;
    const handlers = new Map(Object.entries(config.macros).map(([name, macro]) => [name, macro?.handler]));
    const known = this.problems.length;
    this.loaded.push(title);
    this.#run(title, () => {
      try {
        this.window.globals.tiddler = this.window.store.of(plugin);
        evaluate();
      } catch (error) {
        // `eval` does not tell the line of a syntax error.
        compile(textInStore(plugin), { title });
        throw error;
      }
    });
    // It cannot fetch its library, and KaTeX does that library's work.
    if (isMathPlugin(plugin)) this.problems.length = known;
    this.#run(title, () => this.#dropBadFormatters());
    for (const [name, macro] of Object.entries(config.macros))
      if (typeof macro?.handler === 'function' && macro.handler !== handlers.get(name))
        this.window.owners.set(name, title);
  }

  /** The core joins all formatters into one pattern, so a single bad one would leave every page blank. */
  #dropBadFormatters(): void {
    const { formatters } = this.window.globals.config;
    for (const [at, formatter] of formatters.entries()) {
      try {
        RegExp(formatter.match);
      } catch (error) {
        formatters.splice(at, 1);
        throw error;
      }
    }
  }

  #run(title: string, work: () => unknown): void {
    if (this.runaway) return;
    const failure = this.window.run(
      {
        say: (words, place) => {
          const message = `The plugin "${title}" says: ${words}`;
          this.problems.push({ severity: 'notice', code: 'script-message', message, title, ...place });
        },
      },
      work,
    );
    if (failure?.isRunaway) this.runaway = problemOf(title, failure);
    else if (failure) this.problems.push(problemOf(title, failure));
  }

  #unfinished({ reason, place }: Failure): Problem {
    return {
      severity: 'warning',
      code: 'classic-plugin',
      message: `The wiki loaded its plugins, but did not finish starting: ${reason}`,
      hint: `Look for a plugin that changes how the wiki starts. ${DISABLE}`,
      title: '',
      ...place,
    };
  }
}

export function startWiki(plan: StartPlan): Started {
  return new Start(plan);
}
