import * as fs from 'node:fs';
import { WIKITEXT_TYPES } from '../model/content-types.ts';
import type { WikiTiddler } from '../model/tiddler.ts';
import type { Collection } from '../wiki/collection.ts';
import { addElementHelpers } from './element-helpers.ts';
import { addPluginIndexers } from './indexers.ts';
import { startKernel } from './kernel.ts';
import type { Observer } from './observer.ts';
import { Queries, tagOperator } from './queries.ts';
import { skipIdleRules } from './rule-signs.ts';
import { speedUp, speedUpAttributes, speedUpStarted } from './speed-ups.ts';
import { fieldsOf, Store, textOf } from './store.ts';
import type { Fields, Tw, TwWiki, Widget, WidgetClass } from './types.ts';
import { shareVariables } from './variables.ts';
import { VmContext, type World } from './vm-context.ts';
import { WikiCode } from './wiki-code.ts';

export interface TiddlyWikiOptions {
  readonly collection: Collection;
  /** The plugins and modules to load. */
  readonly code: readonly WikiTiddler[];
  readonly observer: Observer;
  readonly world: World;
}

const WIDGET_MODULE = '$:/core/modules/widgets/widget.js';
const WIKI_LINKS = '$:/config/WikiParserRules/Inline/wikilink';

let corePlugin: Fields | undefined;

/** A started TiddlyWiki that shows a collection. */
export class TiddlyWiki {
  readonly $tw: Tw;
  readonly wiki: TwWiki;
  readonly store: Store;
  readonly queries: Queries;
  readonly code: WikiCode;
  /** The base class of all widgets. */
  readonly Widget: WidgetClass;
  /** Whether setting a variable leaves alone the object that a widget started with. */
  readonly sharesVariables: boolean;

  constructor({ collection, code, observer, world }: TiddlyWikiOptions) {
    const realm = new VmContext(world);
    if (code.length > 0) realm.ignoreRejections();
    const $tw = startKernel(realm, fs);
    const { wiki } = $tw;
    this.$tw = $tw;
    this.wiki = wiki;

    corePlugin ??= { ...($tw.loadPluginFolder($tw.boot.corePath) as Fields) };
    wiki.addTiddler(corePlugin);
    for (const tiddler of code) wiki.addTiddler({ ...fieldsOf(tiddler), text: textOf(tiddler) });
    wiki.readPluginInfo();
    speedUp($tw);
    wiki.registerPluginTiddlers('plugin');
    wiki.unpackPluginTiddlers();
    wiki.defineShadowModules();
    wiki.defineTiddlerModules();

    this.code = new WikiCode($tw, new Set(code.map(({ title }) => title)));
    this.store = new Store($tw, collection, observer);
    this.queries = new Queries(wiki, this.store, observer);
    wiki.enqueueTiddlerEvent = () => {};
    $tw.Commander = { initCommands() {} };
    // Background actions wait for changes that never come, and their filters would tie the start to the content.
    Object.defineProperty($tw, 'BackgroundActionDispatcher', { get: () => class {}, set() {} });
    keepWikiLinks(wiki, collection, observer);
    this.code.startUp();
    addPluginIndexers($tw, this.store, observer);

    // What the engine would set up on first use depends on settings, so it belongs to the start.
    // Filters use it, but the core defines it only in a browser.
    $tw.utils.escapeCSS ??= (text) =>
      text.replace(/^\d|[^\w\u0080-\uffff-]/g, (sign) => `\\${sign.charCodeAt(0).toString(16)} `);
    $tw.perf.enabled = false;
    speedUpStarted($tw);
    addElementHelpers($tw);
    wiki.parseText(WIKITEXT_TYPES.tw5, '');
    skipIdleRules(
      $tw,
      Object.keys($tw.modules.types.wikirule ?? {}).filter((title) => this.code.isCore(title)),
    );
    wiki.getFilterRunPrefixes();
    const operators = wiki.getFilterOperators();
    if (this.code.isCore('$:/core/modules/filters/tag.js')) operators.tag = tagOperator;
    this.Widget = ($tw.modules.execute(WIDGET_MODULE) as { widget: WidgetClass }).widget;
    this.sharesVariables = this.code.isCore(WIDGET_MODULE);
    if (this.sharesVariables) shareVariables(this.Widget, $tw);
    if (this.sharesVariables) speedUpAttributes(this.Widget, String($tw.modules.titles[WIDGET_MODULE]?.definition));
    this.store.startPage();
  }

  /** The prototype of the widget that `<$name>` makes. */
  prototypeOf<Kind extends Widget = Widget>(name: string): Kind {
    return (this.Widget.prototype.widgetClasses[name]?.prototype ?? {}) as Kind;
  }

  /** Forgets what the last page left behind. */
  startPage(): void {
    this.store.startPage();
    this.code.resetMacros();
    this.wiki.filterRecursionCount = 0;
    // KaTeX keeps the macros that a formula defines.
    const katex = this.$tw.modules.titles['$:/plugins/tiddlywiki/katex/katex.min.js']?.exports;
    if (katex) Object.assign(katex, { macros: {} });
  }
}

/** A single-file wiki brings its core. Those before 5.3 link CamelCase words unless the wiki says otherwise. */
function keepWikiLinks(wiki: TwWiki, collection: Collection, observer: Observer): void {
  observer.fields('$:/core');
  const isOld = /^5\.[012]\./.test(collection.get('$:/core')?.fields.version ?? '');
  if (isOld && !wiki.tiddlerExists(WIKI_LINKS)) wiki.addTiddler({ title: WIKI_LINKS, text: 'enable' });
}
