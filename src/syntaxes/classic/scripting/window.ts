import { WIKITEXT_TYPES, wikitextOf } from '../../../model/content-types.ts';
import { messageOf } from '../../../model/diagnostics.ts';
import { plainTextOf, toHtml } from '../../../model/html.ts';
import { lazy } from '../../../model/lazy.ts';
import { type Node, text } from '../../../model/nodes.ts';
import type { WikiTiddler } from '../../../model/tiddler.ts';
import type { Scope } from '../../../render/scope.ts';
import { renderSafely, Taint } from '../../../render/taint.ts';
import { textForClassic } from '../../../wiki/comments/public-text.ts';
import type { RecordedWiki } from '../../../wiki/recorded-wiki.ts';
import { adopt } from '../flow.ts';
import { type ClassicConfig, createConfig, VERSION } from './config.ts';
import { appendHtml, domHelpers, lazyDocument } from './dom.ts';
import { getParam, type Params, parseParams, quoteParam } from './params.ts';
import { extendPrototypes } from './prototypes.ts';
import { type Failure, type Place, placeOf, Realm } from './realm.ts';
import { storeMethods } from './store.ts';
import { ClassicTiddlers } from './tiddlers.ts';

/** One run of code in the window: loading a plugin, calling a macro or evaluating an argument. */
export interface Visit {
  /** Unset while plugins load. */
  readonly scope?: Scope;
  readonly line?: number;
  /** The global `tiddler`: the plugin, or the page's own tiddler. */
  readonly tiddler: WikiTiddler | undefined;
  /** The arguments of the call, which a trusted author wrote. */
  readonly paramString?: string;
  /** Gets what the code shows with `alert`, `displayMessage` or `console`. */
  say(message: string, place: Place | undefined): void;
}

export interface Outcome {
  readonly failure: Failure | undefined;
  /** The element that the code drew into, if it asked for one. */
  readonly place: Element | undefined;
  /** The first thing that it used of a live wiki, even if it caught the error. */
  readonly missing: string | undefined;
}

const LIVE_FUNCTIONS =
  'confirm prompt fetch XMLHttpRequest httpReq doHttp loadFile loadRemoteFile saveFile saveChanges autoSaveChanges refreshAll refreshDisplay refreshElements restart';
const LIVE_OBJECTS = 'Story Popup anim backstage localStorage';
const STORE_WRITERS =
  'addTiddler addTiddlerFields createTiddler deleteTiddler removeTiddler saveTiddler setTiddlerTag setValue';
const IDLE_FUNCTIONS =
  'addEvent removeEvent addEventListener removeEventListener clearMessage onClickTag onClickTiddlerLink saveOption saveOptionCookie';
const IDLE_STORE_METHODS = 'notify notifyAll resumeNotifications suspendNotifications setDirty';

/** Plugins find their tiddler's title in the id of its element, after this. */
const ID_PREFIX = 'tiddler';
/** Classic's macros that read their `paramString`. The others go by `params`, which a caller may have changed. */
const PARSING_MACROS = new Set(['newTiddler', 'tagging', 'tags', 'tiddler']);

const tableOf = (names: string, make: (name: string) => unknown): object =>
  Object.fromEntries(names.split(' ').map((name) => [name, make(name)]));

/** What Classic's plugins take for a browser's window with a wiki in it. */
export class ClassicWindow {
  readonly realm: Realm;
  readonly config: ClassicConfig;
  readonly tiddlers: ClassicTiddlers;
  readonly taint = new Taint();
  /** What `setStylesheet` was given, by its id. */
  readonly styles = new Map<string, string>();
  /** The macros whose original handler is running, on behalf of a plugin that replaced it. */
  readonly inCore = new Set<string>();
  readonly #wiki: RecordedWiki;
  readonly #document: () => Document;
  #current: { readonly visit: Visit; place?: Element; missing?: string } | undefined;

  constructor(wiki: RecordedWiki) {
    this.#wiki = wiki;
    this.realm = new Realm(wiki, this.#say);
    const { globals } = this.realm;
    this.#document = lazyDocument(globals);
    this.tiddlers = new ClassicTiddlers(this.realm, wiki, this.taint);
    this.config = createConfig(this.realm, (name) => this.#coreHandler(name));
    extendPrototypes(this.realm, (code, source) =>
      // Any other string may by now hold an untrusted author's words.
      this.taint.isTainted && source !== this.#current?.visit.paramString ? code : this.evaluate(code),
    );
    Object.defineProperty(globals, 'document', { get: this.#document, configurable: true });
    Object.assign(
      globals,
      domHelpers(this.#document, wiki),
      tableOf(IDLE_FUNCTIONS, () => () => {}),
      tableOf(LIVE_FUNCTIONS, (name) => () => this.#miss(name)),
      { jQuery: this.#liveObject('jQuery', () => this.#miss('jQuery')) },
      tableOf(LIVE_OBJECTS, (name) => this.#liveObject(name)),
      this.#storeGlobals(),
      this.#textGlobals(),
      this.#utilities(),
    );
  }

  /** Runs code with `tiddler` and `place` set for it. `work` gets a getter for that place. */
  visit(visit: Visit, work: (place: () => Element) => unknown): Outcome {
    const outer = this.#current;
    const current: { visit: Visit; place?: Element; missing?: string } = { visit };
    this.#enter(current);
    const failure = this.realm.attempt(() => work(this.#place));
    if (outer) this.#enter(outer);
    else this.inCore.clear();
    this.#current = outer;
    return { failure, place: current.place, missing: current.missing };
  }

  evaluate(code: string): unknown {
    return Reflect.apply(Reflect.get(this.realm.globals, 'eval'), undefined, [code]);
  }

  #enter(current: { readonly visit: Visit }): void {
    const { globals } = this.realm;
    const { tiddler } = current.visit;
    this.#current = current;
    // Code may assign to either name, or declare it with `var`.
    for (const [name, get] of Object.entries({
      tiddler: () => tiddler && this.tiddlers.of(tiddler),
      place: this.#place,
    })) {
      let value: () => unknown = lazy<unknown>(get);
      const set = (assigned: unknown): void => {
        value = () => assigned;
      };
      Reflect.defineProperty(globals, name, { get: () => value(), set, configurable: true });
    }
  }

  /** Plugins climb from their place to the element of the tiddler that shows it. */
  readonly #place = (): Element => {
    const current = this.#current;
    if (current?.place) return current.place;
    const frame = this.#document().createElement('div');
    frame.innerHTML = '<div class="viewer"><span></span></div>';
    frame.className = 'tiddler';
    const title = current?.visit.tiddler?.title ?? '';
    frame.id = ID_PREFIX + title;
    frame.setAttribute('tiddler', title);
    const place = frame.querySelector('span') as Element;
    if (current) current.place = place;
    return place;
  };

  readonly #say = (message: unknown): void => this.#current?.visit.say(String(message), placeOf(new Error()));

  #miss(name: string): never {
    if (this.#current) this.#current.missing ??= name;
    throw new this.realm.globals.Error(`it needs ${name}, which only a live wiki in a browser has`);
  }

  #liveObject(name: string, members: object = {}): object {
    return new Proxy(members, {
      get: (target, key) =>
        key in target || typeof key === 'symbol' ? Reflect.get(target, key) : this.#miss(`${name}.${key}`),
    });
  }

  /** While plugins load there is no page to render for, so text stays as it is. */
  #render(source: unknown, tiddler?: unknown): Node[] {
    const { scope, line } = this.#current?.visit ?? {};
    const wikitext = String(source ?? '');
    if (!scope) return [text(wikitext)];
    const current = this.tiddlers.sourceOf(tiddler);
    const isForeign = current && wikitextOf(current.type) !== 'classic' && wikitext === textForClassic(current);
    const render = (inner: Scope): Node[] =>
      isForeign
        ? inner.transclude(current, { line, inline: true })
        : inner.narrowed({ current }).wikify(wikitext, { line, type: WIKITEXT_TYPES.classic });
    // As a flow, so that a line break at either end is kept.
    const flowOf = (inner: Scope): Node[] => adopt(render(inner));
    return this.taint.isTainted ? renderSafely(scope, flowOf) : flowOf(scope);
  }

  #wikify(source: unknown, place: Element, tiddler?: unknown): void {
    appendHtml(place, toHtml(this.#render(source, tiddler)));
  }

  #coreHandler(name: string): (...args: unknown[]) => void {
    return (place, _name, params, _wikifier, paramString, tiddler) => {
      const isWritten = paramString && (PARSING_MACROS.has(name) || this.#spells(String(paramString), params));
      const words =
        Array.isArray(params) && !isWritten ? params.map((param) => quoteParam(String(param))).join(' ') : paramString;
      this.inCore.add(name);
      try {
        this.#wikify(`<<${name} ${words ?? ''}>>`, place as Element, tiddler);
      } finally {
        this.inCore.delete(name);
      }
    };
  }

  /** Whether `params` is what `paramString` reads as. Only the string can then tell named arguments from others. */
  #spells(paramString: string, params: unknown): boolean {
    const expression = Symbol();
    const [, ...read] = parseParams(this.realm, paramString, { noNames: true, evaluate: () => expression });
    return (
      Array.isArray(params) &&
      params.length === read.length &&
      read.every(({ value }, at) => value === expression || value === params[at])
    );
  }

  #storeGlobals(): object {
    const { realm, taint, tiddlers } = this;
    const methods = storeMethods({
      realm,
      wiki: this.#wiki,
      taint,
      tiddlers,
      shadows: () => this.config.shadowTiddlers,
    });
    const TiddlyWiki = new realm.globals.Function();
    const store = Object.create(TiddlyWiki.prototype);
    const setStylesheet = (css: unknown, id = ''): void => {
      if (!taint.isTainted) this.styles.set(id, String(css ?? ''));
    };
    const refreshStyles = (title: string): void => setStylesheet(store.getRecursiveTiddlerText(title, '', 10), title);
    Object.assign(
      TiddlyWiki.prototype,
      methods,
      tableOf(IDLE_STORE_METHODS, () => () => {}),
      tableOf(STORE_WRITERS, (name) => () => this.#miss(`store.${name}`)),
      // Nothing changes in a built site. This is, though, how plugins add a style sheet.
      { addNotification: (title: string, listener: unknown) => listener === refreshStyles && refreshStyles(title) },
    );
    const removeStyleSheet = (id: string): boolean => this.styles.delete(id);
    return { store, TiddlyWiki, Tiddler: tiddlers.type, setStylesheet, refreshStyles, removeStyleSheet };
  }

  #textGlobals(): object {
    const plainText = (source: unknown, limit = 0, tiddler?: unknown): string => {
      const scope = this.#current?.visit.scope;
      const render = (): Node[] => this.#render(limit > 0 ? String(source).slice(0, limit) : source, tiddler);
      return plainTextOf(toHtml(scope ? this.taint.watchRendering(scope, render) : render()));
    };
    return {
      wikify: (source: unknown, place: Element, _highlight: unknown, tiddler: unknown) =>
        this.#wikify(source, place, tiddler),
      wikifyStatic: (source: unknown, _highlight: unknown, tiddler: unknown) => toHtml(this.#render(source, tiddler)),
      wikifyPlainText: plainText,
      wikifyPlain: (title: string, _store: unknown, limit?: number) => {
        const source = this.#wiki.get(title);
        const tiddler = source && this.tiddlers.of(source);
        return plainText(tiddler?.text ?? '', limit, tiddler);
      },
      invokeMacro: (place: Element, name: string, paramString = '', _wikifier?: unknown, tiddler?: unknown) =>
        this.#wikify(`<<${name} ${paramString}>>`, place, tiddler),
    };
  }

  #utilities(): object {
    const { globals } = this.realm;
    return {
      window: globals,
      self: globals,
      config: this.config,
      version: { ...VERSION, date: new globals.Date(0), extensions: {} },
      formatVersion: ({ major, minor, revision } = VERSION) => `${major}.${minor}.${revision}`,
      story: this.#liveObject('story', {
        idPrefix: ID_PREFIX,
        findContainingTiddler: (node?: Element) => node?.closest('.tiddler') ?? null,
      }),
      location: {
        href: '',
        protocol: 'https:',
        host: '',
        hostname: '',
        pathname: '',
        search: '',
        hash: '',
        toString: () => '',
      },
      navigator: { appName: '', appVersion: '', platform: '', userAgent: '', language: 'en-US' },
      readOnly: true,
      safeMode: false,
      startingUp: false,
      highlightHack: null,
      alert: (message: unknown) => this.realm.print(String(message)),
      displayMessage: (message: unknown) => this.realm.print(String(message)),
      exceptionText: messageOf,
      convertUnicodeToUTF8: String,
      getParam,
      getFlag: (params: Params, name: string, fallback?: unknown) => Boolean(getParam(params, name, fallback)),
      merge(target: Record<string, unknown>, source: Record<string, unknown>, keepsExisting?: boolean) {
        for (const key in source) if (!keepsExisting || target[key] === undefined) target[key] = source[key];
        return target;
      },
    };
  }
}
