// What Classic takes for a browser. It is given only what is listed here, so it has no network, files or late events.
import { lazyPackage } from '../../../model/lazy.ts';
import { LIMITS } from '../../../model/limits.ts';
import type { Realm } from '../scripting/realm.ts';
import { wrap } from './globals.ts';

type DomWindow = Window & typeof globalThis;

interface DomLibrary {
  JSDOM: new (html: string, options: object) => { window: DomWindow };
  VirtualConsole: new () => object;
}

export const domLibrary = lazyPackage<DomLibrary>('jsdom');

const DOM_NAMES =
  /^(?:(?:HTML|SVG|CSS|XPath|Node|Document)\w*|(?:Mouse|Keyboard|UI|Custom)?Event|EventTarget|Element|Text|Comment|Attr|Range|DOMParser|XMLSerializer|URL|URLSearchParams|atob|btoa|getComputedStyle|getSelection)$/;
const IDLE = 'addEventListener removeEventListener blur close focus open print scroll scrollBy scrollTo'.split(' ');
/** The library sends these from a timer of its own. */
const LATE_EVENTS = ['toggle', 'select'];
const SCREEN = { width: 1280, height: 800, availWidth: 1280, availHeight: 800 };
const USER_AGENT = 'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/120.0 Safari/537.36';

const idle = (): void => {};

/** A request that is not waited for is never answered. */
function offlineRequests(print: Realm['print']): object {
  return class {
    #isAwaited = true;
    setRequestHeader = idle;
    overrideMimeType = idle;
    open(_method: string, _address: string, isAsync = true): void {
      this.#isAwaited = !isAsync;
    }
    send(): void {
      const reason = 'it needs the network, which plugins do not have while a site is built';
      if (this.#isAwaited) throw new Error(reason);
      print(reason);
    }
  };
}

function storage(): object {
  const items = new Map<string, string>();
  return {
    getItem: (key: string) => items.get(key) ?? null,
    setItem: (key: string, value: unknown) => void items.set(key, String(value)),
    removeItem: (key: string) => void items.delete(key),
  };
}

/** All of a window that needs no DOM library. */
export function installWindow({ globals, print }: Realm): void {
  const address = { href: '', host: '', hostname: '', port: '', pathname: '', search: '', hash: '' };
  Object.assign(globals, Object.fromEntries(IDLE.map((name) => [name, idle])), {
    window: globals,
    self: globals,
    top: globals,
    parent: globals,
    location: { ...address, protocol: 'https:', toString: () => '', assign: idle, reload: idle, replace: idle },
    navigator: {
      userAgent: USER_AGENT,
      appName: 'Netscape',
      appVersion: USER_AGENT.slice('Mozilla/'.length),
      platform: 'Linux',
      product: 'Gecko',
      language: 'en-US',
      plugins: [],
      mimeTypes: [],
      javaEnabled: () => false,
    },
    screen: { ...SCREEN },
    innerWidth: SCREEN.width,
    innerHeight: SCREEN.height,
    history: { length: 1, back: idle, go: idle, pushState: idle, replaceState: idle },
    localStorage: storage(),
    sessionStorage: storage(),
    XMLHttpRequest: offlineRequests(print),
    alert: (message: unknown) => print(String(message)),
    confirm: () => false,
    prompt: () => null,
  });
}

/** A document, and what only its maker can know of it. */
export class Dom {
  readonly document: Document;
  readonly #window: DomWindow;
  readonly #listeners = new WeakMap<object, unknown[]>();
  #nodes = 0;

  constructor({ globals }: Realm, markup: string) {
    const { JSDOM, VirtualConsole } = domLibrary();
    const { window } = new JSDOM('', { virtualConsole: new VirtualConsole() });
    this.#window = window;
    // A parsed document is in no window, so it sends no load event and its frames stay empty.
    const document = new window.DOMParser().parseFromString(markup, 'text/html');
    this.document = document;
    Object.defineProperties(document, {
      defaultView: { value: globals },
      readyState: { value: 'complete' },
      cookie: { get: () => '', set: idle },
      write: { value: idle, writable: true },
      writeln: { value: idle, writable: true },
    });
    // A document's `location` cannot be replaced, so it is given to the library's object behind it.
    const inner = Object.getOwnPropertySymbols(document).find(({ description }) => description === 'impl');
    Object.defineProperty(Reflect.get(document, inner as symbol), 'location', { value: globals.location });
    for (const type of LATE_EVENTS) document.addEventListener(type, (event) => event.stopImmediatePropagation(), true);
    for (const name of Object.getOwnPropertyNames(window))
      if (DOM_NAMES.test(name)) globals[name] = Reflect.get(window, name);
    Object.assign(globals, { document, Option: window.Option, Image: imageMaker(document) });
    this.#completeElements();
    this.#watch();
  }

  /** The functions that a click on an element would call. */
  clickHandlersOf(element: Element): unknown[] {
    const own = (element as HTMLElement).onclick;
    return [...(own ? [own] : []), ...(this.#listeners.get(element) ?? [])];
  }

  /** Calls an element's own handlers, and follows no link. */
  click(element: Element): void {
    element.dispatchEvent(new this.#window.Event('click', { cancelable: true }));
  }

  /** Notes every change to the document until the returned function is called, which gives them. */
  record(): () => MutationRecord[] {
    const observer = new this.#window.MutationObserver(idle);
    const changes = { subtree: true, childList: true, attributeOldValue: true, characterDataOldValue: true };
    observer.observe(this.document, changes);
    return () => {
      const records = observer.takeRecords();
      observer.disconnect();
      return records;
    };
  }

  resetCount(): void {
    this.#nodes = 0;
  }

  #completeElements(): void {
    Object.defineProperty(this.#window.HTMLElement.prototype, 'innerText', {
      configurable: true,
      get(this: Element) {
        return this.textContent;
      },
      set(this: Element, text: string) {
        this.textContent = text;
      },
    });
    Object.assign(this.#window.Element.prototype, { scrollIntoView: idle });
    // In a browser, a form has each of its fields as a property.
    const { prototype } = this.#window.HTMLFormElement;
    const withFields = new Proxy(Object.create(Object.getPrototypeOf(prototype)), {
      get: (inherited, name, form: HTMLFormElement) =>
        typeof name === 'symbol' || name in inherited || form === prototype
          ? Reflect.get(inherited, name, form)
          : Reflect.get(form.elements, name),
    });
    Object.setPrototypeOf(prototype, withFields);
  }

  #watch(): void {
    const listeners = this.#listeners;
    wrap(this.#window.EventTarget.prototype, 'addEventListener', function (this: object, add, ...args) {
      if (args[0] === 'click') listeners.set(this, [...(listeners.get(this) ?? []), args[1]]);
      return add(...args);
    });
    // An endless loop that draws would run out of memory before it ran out of time.
    for (const name of ['createElement', 'createTextNode']) {
      wrap(this.document, name, (create, ...args) => {
        if (++this.#nodes <= LIMITS.widgets) return create(...args);
        this.#nodes = 0;
        throw new RangeError(`it made more than ${LIMITS.widgets} elements and texts`);
      });
    }
  }
}

function imageMaker(document: Document): () => Element {
  // Not an arrow function, since it is called with `new`.
  return function Image() {
    return document.createElement('img');
  };
}
