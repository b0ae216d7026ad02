import { element, type Node, text } from '../../model/nodes.ts';
import type { TiddlyWiki } from '../../tw5/tiddlywiki.ts';
import type { DomElement, DomNode, Widget } from '../../tw5/types.ts';
import { disclosure } from '../widgets.ts';
import { attributesOf, contentOf, guarded, nodesOf } from './dom.ts';
import { elementNodes, hasSubstance, POPUP_CLASS } from './elements.ts';
import { isRecursion, type Job, type Marked, type Transclusion } from './job.ts';

/** Closed panels are opened this many levels deep. TW5 opens one at a time, so they may well go round for ever. */
const MAX_LEVELS = 6;
const MAX_INNER_PANELS = 200;
/** Where TW5 keeps what the reader has opened. */
const INTERFACE_STATE = /^\$:\/(?:state|temp)\//;

/** A button, checkbox, radio button or option that sets a state. */
interface Switch {
  readonly state: string;
  /** Unset when it is a popup's, or cannot be known. */
  readonly value?: string;
  readonly node: DomElement;
  readonly isTainted: boolean;
}

interface Panel {
  readonly state: string;
  readonly reveal: Widget & { isOpen?: boolean };
}

/** The controls of one job, by the state that they share. */
class Controls {
  readonly switches = new Map<string, Switch[]>();
  readonly closed = new Map<string, Panel[]>();
  /** The states of the panels being opened. */
  readonly opening: string[] = [];
  innerPanels = 0;
}

const controlsByJob = new WeakMap<Job, Controls>();

function controlsOf(job: Job): Controls {
  if (!controlsByJob.has(job)) controlsByJob.set(job, new Controls());
  return controlsByJob.get(job) as Controls;
}

function add<Item extends { state: string }>(items: Map<string, Item[]>, item: Item): void {
  if (!items.get(item.state)?.push(item)) items.set(item.state, [item]);
}

/** One spelling for a text reference, or for a title with a field or index. */
function stateOf(widget: Widget, reference?: string, title?: string, field?: string, index?: string): string {
  const full = title ? `${title}${field ? `!!${field}` : index ? `##${index}` : ''}` : (reference ?? '');
  return (/^(?:!!|##)/.test(full) ? widget.getVariable('currentTiddler') + full : full).replace(/!!text$/, '');
}

function opens({ value }: Switch, { reveal }: Panel): boolean {
  const { type, text: wanted } = reveal.attributes;
  return (
    value === undefined ||
    type === 'popup' ||
    (type === 'match' ? value === wanted : type === 'nomatch' && value !== wanted)
  );
}

function descendantsOf(widget: Widget): Widget[] {
  return widget.children.flatMap((child) => [child, ...descendantsOf(child)]);
}

/** The action widgets that a click would run. They are rendered, which only works out their attributes. */
function actionsOf(job: Job, button: Widget): Widget[] {
  const { actions = '' } = button.attributes;
  const holders = [button];
  if (/<\$action-(?:navigate|setfield|listops|popup)|tm-navigate|tm-open-external-window/.test(actions)) {
    const holder = button.makeChildWidget({ type: 'void', children: button.wiki.parseText(undefined, actions).tree });
    job.hush(() => holder.render(button.document.createElement('div'), null));
    holders.push(holder);
  }
  return holders.flatMap(descendantsOf).filter(({ parseTreeNode }) => parseTreeNode.type.startsWith('action-'));
}

function targetOf(job: Job, button: Widget, actions: readonly Widget[]): { title?: string; url?: string } | undefined {
  const { to, message, param } = button.attributes;
  if (to) return { title: to };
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

function switchOf(button: Widget, actions: readonly Widget[]): Pick<Switch, 'state' | 'value'> {
  const { set, setTitle, setField, setIndex, setTo, popup, popupTitle } = button.attributes;
  if (popup || popupTitle) return { state: stateOf(button, popup, popupTitle) };
  const action = actions.find(({ parseTreeNode }) => /^action-(?:setfield|listops|popup)$/.test(parseTreeNode.type));
  if (set || setTitle || !action) return { state: stateOf(button, set, setTitle, setField, setIndex), value: setTo };
  const { $tiddler = action.getVariable('currentTiddler'), $field, $index, $value, text: value } = action.attributes;
  const { type } = action.parseTreeNode;
  if (type === 'action-popup') return { state: stateOf(action, action.attributes.$state) };
  if (type === 'action-listops')
    return { state: stateOf(action, '', $tiddler, $index ? '' : $field || 'list', $index) };
  return { state: stateOf(action, '', $tiddler, $field, $index), value: $value ?? value };
}

/** A button often holds reveals of its own state, to turn an arrow. */
function isInButton({ parentWidget }: Widget): boolean {
  return parentWidget !== undefined && (parentWidget.parseTreeNode?.type === 'button' || isInButton(parentWidget));
}

/** Whether a widget is part of one of the core's own menus and panels. */
function isCoreInterface(widget: Widget): boolean {
  let outer = widget.parentWidget as Transclusion | undefined;
  while (outer && (outer.transcludeTitle === undefined || outer.transcludeVariable))
    outer = outer.parentWidget as Transclusion;
  return outer?.transcludeTitle?.startsWith('$:/core/') ?? false;
}

function inert(job: Job, node: DomElement, isHidden: boolean): Node[] {
  const content = contentOf(job, node);
  const { title } = node.attributes;
  const hidden = isHidden || undefined;
  if (content.every((part) => part.kind === 'text' && !part.text.trim())) return [];
  const className = node.attributes.class?.includes('tc-btn-invisible') ? 'tc-inert tc-btn-invisible' : 'tc-inert';
  return [element('span', { class: className, title, hidden, 'data-pagefind-ignore': true }, content)];
}

function adaptButton(job: Job, button: Widget, node: DomElement & Marked): void {
  const controls = controlsOf(job);
  const actions = actionsOf(job, button);
  const target = button.wiki === job.engine.wiki ? targetOf(job, button, actions) : undefined;
  const control: Switch = { ...switchOf(button, actions), node, isTainted: job.recorder.tainted };
  if (control.state && !target) add(controls.switches, control);
  node.toNodes = () => {
    if (target) {
      const link = target.title ? job.scope.link(target.title).attributes : { href: target.url };
      const { style, title } = attributesOf(job, node);
      const className = `tc-button-link ${node.attributes.class ?? ''}`.trim();
      return elementNodes(job.scope, 'a', { ...link, class: className, style, title }, contentOf(job, node));
    }
    const isSummary = controls.closed.get(control.state)?.some((panel) => opens(control, panel));
    if (isSummary || controls.opening.includes(control.state)) return [];
    return inert(job, node, button.attributes.message === 'tm-copy-to-clipboard');
  };
}

/** A closed reveal that the reader could have opened becomes a disclosure. One that only tests a condition stays shut. */
function closedPanel(job: Job, panel: Panel, node: DomElement): Node[] {
  const controls = controlsOf(job);
  const { state, reveal } = panel;
  const opener = controls.switches.get(state)?.find((control) => opens(control, panel));
  const isOfInterface = INTERFACE_STATE.test(state) && ['match', 'popup'].includes(reveal.attributes.type ?? '');
  if (!opener && !(isOfInterface && reveal.attributes.text !== '')) return [];

  const level = controls.opening.length;
  const isAffordable = level === 0 || (level < MAX_LEVELS && controls.innerPanels++ < MAX_INNER_PANELS);
  let content: Node[] = [];
  if (isAffordable && !controls.opening.includes(state)) {
    controls.opening.push(state);
    try {
      job.hush(() => {
        reveal.makeChildWidgets(reveal.parseTreeNode.children ?? []);
        reveal.renderChildren(node, null);
        content = contentOf(job, node);
      });
    } catch (error) {
      if (!isRecursion(error, job.engine)) throw error;
    } finally {
      controls.opening.pop();
    }
  }
  const label = opener ? guarded(job, opener.isTainted, () => contentOf(job, opener.node)) : [];
  if (!hasSubstance(content)) {
    const isOnlyPanel = controls.closed.get(state)?.filter((other) => opener && opens(opener, other)).length === 1;
    return opener && isOnlyPanel ? [element('span', { class: 'tc-inert tc-btn-invisible' }, label)] : [];
  }
  const more = (): Node => text(job.engine.wiki.getTiddlerText('$:/language/Buttons/More/Caption') ?? '…');
  const summary = hasSubstance(label) ? label : (opener?.node.attributes.title ?? more());
  const made = disclosure({ label: summary, content });
  return [reveal.attributes.type === 'popup' ? { ...made, attributes: { class: POPUP_CLASS } } : made];
}

function adaptReveal(job: Job, reveal: Panel['reveal'], node: DomElement & Marked): void {
  if (reveal.isOpen) {
    const isBare = /^(?:span|div)$/.test(node.tag) && !reveal.attributes.class && !reveal.attributes.style;
    node.toNodes = () => (isBare && node.tag === 'span' ? contentOf(job, node) : nodesOf(job, node));
    return;
  }
  const { state, stateTitle, stateField, stateIndex } = reveal.attributes;
  const panel = { state: stateOf(reveal, state, stateTitle, stateField, stateIndex), reveal };
  const isPanel = !isInButton(reveal) && !isCoreInterface(reveal);
  if (isPanel) add(controlsOf(job).closed, panel);
  node.toNodes = () => (isPanel ? closedPanel(job, panel, node) : []);
}

/** Lets the words of an input label the panel that it opens. */
function addChoice(job: Job, input: Widget, words: string, value?: string): void {
  const { tiddler = input.getVariable('currentTiddler'), field, index } = input.attributes;
  const state = stateOf(input, '', tiddler, field, index);
  if (!INTERFACE_STATE.test(state)) return;
  const label = input.document.createElement('span');
  label.textContent = words;
  add(controlsOf(job).switches, { state, value, node: label, isTainted: false });
}

function adaptCheckbox(job: Job, checkbox: Widget, node: DomElement): void {
  if (checkbox.attributes.field || checkbox.attributes.index) addChoice(job, checkbox, node.textContent);
}

function adaptRadio(job: Job, radio: Widget, node: DomElement): void {
  addChoice(job, radio, node.textContent, radio.attributes.value ?? '');
}

function adaptSelect(job: Job, select: Widget, node: DomElement): void {
  for (const child of node.children) {
    if (child.nodeType !== 1) continue;
    if (child.tag === 'option') addChoice(job, select, child.textContent, child.attributes.value ?? child.textContent);
    else adaptSelect(job, select, child);
  }
}

const ADAPTERS = {
  button: adaptButton,
  reveal: adaptReveal,
  checkbox: adaptCheckbox,
  radio: adaptRadio,
  select: adaptSelect,
};

/** Makes what a reader would click readable without a live wiki. */
export function adaptControls(engine: TiddlyWiki, currentJob: () => Job | undefined): void {
  for (const [name, adapt] of Object.entries(ADAPTERS)) {
    const prototype = engine.prototypeOf(name);
    const { render } = prototype;
    prototype.render = function (parent: DomElement, next: DomNode | null) {
      render.call(this, parent, next);
      const job = currentJob();
      const [node] = this.domNodes;
      if (job && node?.nodeType === 1) adapt(job, this, node);
    };
  }
}
