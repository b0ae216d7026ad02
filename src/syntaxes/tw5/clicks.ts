import type { ParseNode, TwTiddler, TwWiki, Widget } from './adapter/types.ts';
import type { Job } from './job.ts';

/** The core's actions that do nothing but write tiddlers. */
const WRITING_ACTION = /^action-(?:setfield|setmultiplefields|listops|deletefield|deletetiddler)$/;
/** The state of an open popup is its position. */
export const POPUP_POSITION = '(0,0,0,0)';

/** The wiki as it would be after a click, and the titles that the click wrote. */
export interface ClickResult {
  readonly wiki: TwWiki;
  readonly written: ReadonlyMap<string, unknown>;
}

/** An object that acts as the given one, apart from some of its members. */
export function standIn<Original extends object>(original: Original, members: object): Original {
  return Object.assign(Object.create(original), members);
}

export function descendantsOf(widget: Widget): Widget[] {
  return widget.children.flatMap((child) => [child, ...descendantsOf(child)]);
}

/** The widgets of an `actions` attribute. Rendering them only works out their attributes. */
export function widgetsOfActions(job: Job, control: Widget, actions = '', variables?: object): Widget[] {
  const node: ParseNode = { type: 'void', children: control.wiki.parseText(undefined, actions).tree };
  const holder = control.makeChildWidget(node, { variables });
  job.hush(() => holder.render(control.document.createElement('div'), null));
  return descendantsOf(holder);
}

export function runActions(widgets: readonly Widget[], wiki: TwWiki): void {
  for (const widget of widgets) {
    const { type, attributes } = widget.parseTreeNode;
    const { $state, $coords } = widget.attributes;
    if (WRITING_ACTION.test(type)) standIn(widget, { wiki }).invokeAction();
    // Without a position it closes popups. One that comes from the click's event is not known yet.
    else if (type === 'action-popup' && $state && attributes?.$coords && $coords !== '')
      wiki.setTextReference($state, POPUP_POSITION);
  }
}

/** Tries a click on a stand-in for the control. Its writes go to a scratch wiki, and the real one stays as it is. */
export function outcomeOf(job: Job, control: Widget, click: (control: Widget) => void): ClickResult {
  const real = control.wiki;
  const written = new Map<string, TwTiddler | undefined>();
  const wiki = standIn(real, {
    getTiddler: (title: string) => (written.has(title) ? written.get(title) : real.getTiddler(title)),
    addTiddler: (tiddler: TwTiddler) => written.set(tiddler.fields.title, tiddler),
    deleteTiddler: (title: string) => written.set(title, undefined),
    // The real wiki's caches must not learn of these writes.
    filterTiddlers: real.filterTiddlers.bind(real),
    getCacheForTiddler: (_title: string, _name: string, make: () => unknown) => make(),
    // Reading the clock would make the page depend on the time of the build.
    getCreationFields: () => ({}),
    getModificationFields: () => ({}),
  });
  const clicked: Widget = standIn(control, {
    wiki,
    invokeActionString: (actions: string, _trigger: Widget, _event: unknown, variables?: object) =>
      runActions(widgetsOfActions(job, clicked, actions, variables), wiki),
  });
  try {
    click(clicked);
  } catch {
    // As in a browser, a click that fails keeps what it wrote until then.
    real.filterRecursionCount = 0;
  }
  return { wiki, written };
}
