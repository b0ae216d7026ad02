// What tidpress uses of Classic's globals. All cores from 1.2 to 2.10 have what is not marked optional.
import type { Globals } from '../../../model/clock.ts';

export type Method = (...args: unknown[]) => unknown;

export interface ClassicTiddler {
  title: string;
  text: string;
  tags: string[];
  fields: Record<string, string>;
  created: Date;
  modified: Date;
  creator: string | null;
  modifier: string | null;
  links: string[];
  changed(): void;
}

export interface ClassicStore {
  getTiddlerText(reference: string): string | null | undefined;
  /** Classic 1.2 has a table in place of the methods that fetch and list tiddlers. */
  tiddlers?: object;
  slices?: Record<string, unknown>;
  reverseLookup?: Method;
  forEachTiddler?: Method;
}

export interface Wikifier {
  readonly source: string;
  readonly output: Element;
  readonly tiddler?: ClassicTiddler | null;
  readonly matchStart: number;
  readonly matchText: string;
  nextMatch: number;
}

export interface Formatter {
  readonly name?: string;
  readonly match: string;
  handler(wikifier: Wikifier): void;
}

export interface ClassicMacro {
  handler?: Method;
  init?: Method;
  noPreParse?: boolean;
}

export interface ClassicConfig {
  readonly macros: Record<string, ClassicMacro | undefined>;
  readonly options: Record<string, unknown>;
  readonly shadowTiddlers: Record<string, unknown>;
  readonly formatters: Formatter[];
  readonly refresherData?: { readonly styleSheet?: string };
}

export type ClassicGlobals = Globals & {
  config: ClassicConfig;
  store: ClassicStore;
  story?: object;
  formatter?: object | null;
  Popup?: { readonly stack?: unknown[] };
  jQuery?: { ready?: Method };
  Tiddler: { prototype: ClassicTiddler };
  TiddlyWiki: { new (): ClassicStore; prototype: ClassicStore };
  Wikifier: { prototype: Wikifier };
  main(): void;
  wikify(source: string, place: Element, highlight?: null, tiddler?: ClassicTiddler): void;
};

/** Puts `around` in the place of a method, if there is one. `original` keeps the `this` of the call. */
export function wrap<Self, Args extends unknown[]>(
  owner: object | undefined,
  name: string,
  around: (this: Self, original: Method, ...args: Args) => unknown,
): void {
  const method = (owner && Reflect.get(owner, name)) as Method;
  if (!owner || typeof method !== 'function') return;
  function wrapper(this: Self, ...args: Args): unknown {
    return around.call(this, (...given) => method.apply(this, given), ...args);
  }
  // Some plugins patch a method by editing its source.
  wrapper.toString = () => method.toString();
  Reflect.set(owner, name, wrapper);
}
