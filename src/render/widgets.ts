import { type Content, type ElementNode, element } from '../model/nodes.ts';
import { markOf } from '../model/slug.ts';
import type { Scope } from './scope.ts';

export interface Disclosure {
  readonly label: Content;
  readonly content: Content;
  readonly tooltip?: string;
  readonly open?: boolean;
}

/** A panel that its label opens and closes. The content is always in the page, and no script is needed. */
export function disclosure(
  { label, content, tooltip, open }: Disclosure,
  kind = 'disclosure',
  group?: string,
): ElementNode {
  return element(
    'details',
    { class: kind, name: group, open },
    element('summary', { title: tooltip || undefined }, label),
    element('div', { class: `${kind}-panel` }, content),
  );
}

/** A row of tabs, as disclosures that close one another. The first that asks to be open is, or else the first. */
export function tabSet(scope: Scope, tabs: readonly Disclosure[]): ElementNode {
  const { state, page } = scope.session;
  const count = ((state.get(tabSet) as number | undefined) ?? 0) + 1;
  state.set(tabSet, count);
  // The title is in the name because a home page shows several bodies.
  const group = `tabs-${markOf(page.title)}-${count}`;
  const selected = tabs.find((tab) => tab.open) ?? tabs[0];
  const panels = tabs.map((tab) => disclosure({ ...tab, open: tab === selected }, 'tab', group));
  return element('div', { class: 'tabs' }, panels);
}
