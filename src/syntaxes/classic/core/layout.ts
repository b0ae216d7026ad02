import type { ClassicWindow } from './window.ts';

/** Classic's own lists of all tiddlers, which define nothing and would make every page depend on every tiddler. */
const SIDEBAR_LISTS = '#sidebarTabs, [tiddler="SideBarTabs"]';

/**
 * The header, menus and sidebar of a live wiki. They are no part of any page, but scripts and macros in them may define
 * what pages use. So they are drawn while the wiki starts, and then emptied.
 */
export class Layout {
  readonly #window: ClassicWindow;
  #isWanted: boolean;
  #drawn: Element[] = [];
  #isDrawing = false;

  constructor(window: ClassicWindow, isWanted: boolean) {
    this.#window = window;
    this.#isWanted = isWanted;
  }

  draw(place: Element, wikify: () => unknown): void {
    if (!this.#isWanted || this.#window.wasStopped || place.closest(SIDEBAR_LISTS)) return;
    if (this.#isDrawing) return void wikify();
    this.#drawn.push(place);
    this.#isDrawing = true;
    // What goes wrong in the menu is told when the site's own is rendered.
    this.#window.run({ say() {} }, wikify);
    this.#isDrawing = false;
  }

  finish(): void {
    for (const place of this.#drawn) if (!place.querySelector('#tiddlerDisplay')) place.replaceChildren();
    this.#drawn = [];
    this.#isWanted = false;
  }
}
