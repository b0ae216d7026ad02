/** The parts of TiddlyWiki that its code in a reader's browser uses. The package has no types of its own. */

export type Fields = Readonly<Record<string, string | undefined>>;

export interface ParseNode {
  readonly type: string;
  readonly tag?: string;
  readonly text?: string;
  readonly attributes?: Readonly<Record<string, { readonly type: 'string'; readonly value: string }>>;
  readonly children?: readonly ParseNode[];
}

export interface Parser {
  readonly tree: readonly ParseNode[];
}

export interface Message {
  readonly param?: string;
  readonly paramObject?: Fields;
}

export interface Widget {
  readonly wiki: Wiki;
  children: Widget[];
  domNodes: Element[];
  /** A link's target, and an image's source. */
  readonly to?: string;
  imageSource?: string;
  execute(): void;
  render(parent: Element, next: Node | null): void;
  renderLink(parent: Element, next: Node | null): void;
  refresh(changes: object): boolean;
  addEventListener(type: string, handle: (message: Message) => unknown): void;
  invokeActionsByTag(tag: string): void;
}

export interface Wiki {
  getTiddler(title: string | undefined): { readonly fields: Fields } | undefined;
  getTiddlerText(title: string, otherwise?: string): string | undefined;
  getTiddlerData(title: string, otherwise: object): Record<string, string>;
  addTiddler(fields: object): void;
  parseText(type: string, text: string, options?: { parseAsInline?: boolean }): Parser;
  makeWidget(parser: Parser, options: object): Widget;
  addEventListener(type: 'change', handle: (changes: Record<string, unknown>) => void): void;
}

export interface StartupTask {
  readonly name: string;
  readonly after?: readonly string[];
  readonly before?: readonly string[];
  readonly synchronous: true;
  startup(): void;
}

export interface Tw {
  readonly wiki: Wiki;
  readonly Wiki: { readonly prototype: Wiki };
  readonly rootWidget: Widget;
  readonly preloadTiddlers: Fields[];
  readonly boot: { boot(done: () => void): void; decryptEncryptedTiddlers(done: () => void): void };
  readonly modules: {
    readonly types: Record<string, Record<string, unknown>>;
    execute(title: string): Record<string, { readonly prototype: Widget }>;
  };
  readonly hooks: {
    addHook(name: 'th-dom-rendering-element', hook: (element: Element) => Element): void;
    invokeHook(name: string): void;
  };
  readonly utils: { error(problem: unknown): void; makeDataUri(text: string, type?: string): string };
  readonly keyboardManager: { handleKeydownEvent(): boolean };
  readonly saverHandler: { isDirty(): boolean; saveWiki(options?: { method?: string }): boolean };
  loadTiddlersBrowser(): void;
  pageContainer?: Element;
  pageWidgetNode?: Widget;
  /** The start-up tasks that a live page runs in place of TiddlyWiki's own, by their titles. */
  pageTasks?: Record<string, StartupTask>;
}

/** Tiddlers, and the addresses of the pages among them. */
export interface LiveData {
  readonly tiddlers: readonly Fields[];
  readonly addresses: readonly (readonly [title: string, url: string])[];
}

/** What a page says of itself. Its own data lies over that of the files. */
export interface LivePage extends LiveData {
  /** The title of each body on the page, in order, or `null` for one that stays as it is. */
  readonly bodies: readonly (string | null)[];
  /** The view templates that the site does without, as a list of titles. */
  readonly skipTemplates: string;
  readonly engine: string;
  readonly data: readonly string[];
}
