import type { TiddlyWiki } from './adapter/tiddlywiki.ts';
import type { DomElement, DomNode, Widget } from './adapter/types.ts';
import { descendantsOf, POPUP_POSITION, runActions, standIn, widgetsOfActions } from './clicks.ts';
import { attributesOf, contentOf, nodesOf } from './dom.ts';
import { elementNodes } from './elements.ts';
import { inertButton, inertChoice, inertInput, setsInterface } from './furniture.ts';
import type { Job, Marked, Transclusion } from './job.ts';
import { type Reveal, Reveals } from './reveals.ts';

/** The members that the core's controls use when they are clicked. */
interface Clickable extends Widget {
  readonly inputDomNode?: DomElement;
  setTiddler(): void;
  handleChangeEvent(event: object): void;
  handleNavigateEvent(event: object): void;
}

/** Where a button leads, if it does. */
function targetOf(job: Job, button: Widget): { title?: string; url?: string } | undefined {
  const { to, message, param, actions: written = '' } = button.attributes;
  if (to) return { title: to };
  const mayLead = /<\$action-navigate|tm-navigate|tm-modal|tm-open-external-window/.test(written);
  const actions = [...descendantsOf(button), ...(mayLead ? widgetsOfActions(job, button, written) : [])].filter(
    ({ parseTreeNode }) => parseTreeNode.type.startsWith('action-'),
  );
  const sent = actions.map(({ attributes }) => [attributes.$message, attributes.$param]);
  for (const [name, value] of [[message, param], ...sent]) {
    if (name === 'tm-navigate' && value) return { title: value };
    if (name === 'tm-modal' && value && job.scope.wiki.urlOf(value)) return { title: value };
    if (name === 'tm-open-external-window' && /^(?:https?|mailto):/i.test(value ?? '')) return { url: value };
  }
  const navigate = actions.find(({ parseTreeNode }) => parseTreeNode.type === 'action-navigate');
  // A button that first creates a tiddler has nowhere to lead.
  const isAlone = actions.every((action) => !/createtiddler/.test(action.parseTreeNode.type));
  const title = navigate && isAlone && (navigate.attributes.$to ?? navigate.getVariable('currentTiddler'));
  return title ? { title } : undefined;
}

function press(button: Widget): void {
  const { set, setTitle, popup, popupTitle, actions } = button.attributes;
  const { wiki } = button;
  runActions(descendantsOf(button), wiki);
  if (popupTitle) wiki.setText(popupTitle, 'text', undefined, POPUP_POSITION);
  else if (popup) wiki.setTextReference(popup, POPUP_POSITION);
  if (set || setTitle) (button as Clickable).setTiddler();
  if (actions) button.invokeActionString(actions, button);
}

/** A button or link often holds reveals of its own state, to turn an arrow. */
function isInLabel({ parentWidget: outer }: Widget): boolean {
  return outer !== undefined && (/^(?:button|link)$/.test(outer.parseTreeNode?.type) || isInLabel(outer));
}

/** Whether a widget is part of one of the core's own menus and panels. */
function isCoreInterface(widget: Widget): boolean {
  let outer = widget.parentWidget as Transclusion | undefined;
  while (outer && (outer.transcludeTitle === undefined || outer.transcludeVariable))
    outer = outer.parentWidget as Transclusion;
  return outer?.transcludeTitle?.startsWith('$:/core/') ?? false;
}

function adaptButton(job: Job, button: Widget, node: DomElement & Marked): void {
  const target = button.wiki === job.engine.wiki ? targetOf(job, button) : undefined;
  const replacement = target ? undefined : Reveals.of(job).addControl(job, button, node, press);
  node.toNodes = () => {
    if (target) {
      const link = target.title ? job.scope.link(target.title).attributes : { href: target.url };
      const { style, title } = attributesOf(job, node);
      const className = `tc-button-link ${node.attributes.class ?? ''}`.trim();
      return elementNodes(job.scope, 'a', { ...link, class: className, style, title }, contentOf(job, node));
    }
    return replacement?.() ?? inertButton(job, button, node);
  };
}

function adaptReveal(job: Job, widget: Widget, node: DomElement & Marked): void {
  const reveal = widget as Reveal;
  if (reveal.isOpen) {
    const isBare = node.tag === 'span' && !reveal.attributes.class && !reveal.attributes.style;
    node.toNodes = () => (isBare ? contentOf(job, node) : nodesOf(job, node));
  } else if (isInLabel(reveal) || isCoreInterface(reveal)) node.toNodes = () => [];
  else node.toNodes = Reveals.of(job).addPanel(job, reveal, node);
}

/** Adds one choice of an input. `members` are those of the widget that tell it what the reader chose. */
function addChoice(job: Job, input: Widget, node: DomElement, members: object): void {
  const { actions, checkactions } = input.attributes;
  if (!setsInterface(input) && !actions && !checkactions) return;
  // The label is the input's words alone, and counts as shown when the input does.
  const label = Object.assign(input.document.createElement('span'), { parentNode: node });
  label.textContent = node.textContent;
  Reveals.of(job).addControl(job, input, label, (clicked) =>
    standIn(clicked as Clickable, members).handleChangeEvent({}),
  );
}

function adaptCheckbox(job: Job, checkbox: Widget, node: DomElement & Marked): void {
  node.toNodes = () => inertChoice(job, checkbox, node);
  const wasChecked = (checkbox as Clickable).inputDomNode?.attributes.checked !== undefined;
  addChoice(job, checkbox, node, { inputDomNode: { checked: !wasChecked } });
}

function adaptRadio(job: Job, radio: Widget, node: DomElement & Marked): void {
  node.toNodes = () => inertChoice(job, radio, node);
  addChoice(job, radio, node, { inputDomNode: { checked: true } });
}

function addOptions(job: Job, select: Widget, node: DomElement): void {
  for (const child of node.children) {
    if (child.nodeType !== 1) continue;
    const value = child.attributes.value ?? child.textContent;
    const chosen = { getSelectDomNode: () => ({ value }), getSelectValues: () => [value] };
    if (child.tag === 'option') addChoice(job, select, child, chosen);
    else addOptions(job, select, child);
  }
}

function adaptInput(job: Job, input: Widget, node: DomElement & Marked): void {
  node.toNodes = () => inertInput(job, input, node);
}

function adaptSelect(job: Job, select: Widget, node: DomElement): void {
  // The engine's DOM spells out a value that the wiki does not hold, and is never given an empty one.
  const { value = 'undefined', multiple } = node.attributes;
  if (value === 'undefined' && !multiple) node.attributes.value = '';
  adaptInput(job, select, node);
  addOptions(job, select, node);
}

/** Inside a `$linkcatcher`, a link sets a state. */
function adaptLinkCatcher(job: Job, catcher: Widget): void {
  for (const { parseTreeNode, attributes, domNodes } of descendantsOf(catcher)) {
    const [node] = domNodes;
    if (!/^(?:link|button)$/.test(parseTreeNode.type) || !attributes.to || node?.nodeType !== 1) continue;
    const label = Object.assign(catcher.document.createElement('span'), { parentNode: node, children: node.children });
    Reveals.of(job).addControl(job, catcher, label, (clicked) =>
      standIn(clicked as Clickable, { catchMessage: undefined }).handleNavigateEvent({ navigateTo: attributes.to }),
    );
  }
}

const ADAPTERS = {
  button: adaptButton,
  reveal: adaptReveal,
  checkbox: adaptCheckbox,
  radio: adaptRadio,
  select: adaptSelect,
  'edit-text': adaptInput,
  range: adaptInput,
  browse: adaptInput,
  password: adaptInput,
  linkcatcher: adaptLinkCatcher,
};

/** Makes what a reader would click readable without a live wiki. */
export function adaptControls(engine: TiddlyWiki, currentJob: () => Job | undefined): void {
  for (const [name, adapt] of Object.entries(ADAPTERS)) {
    const prototype = engine.prototypeOf(name);
    const { render } = prototype;
    prototype.render = function (parent: DomElement, next: DomNode | null) {
      render.call(this, parent, next);
      const job = currentJob();
      // A `$linkcatcher` has no element of its own.
      const [node = name === 'linkcatcher' ? parent : undefined] = this.domNodes;
      if (job && node?.nodeType === 1) adapt(job, this, node);
    };
  }
}
