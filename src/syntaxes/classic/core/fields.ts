// What becomes of a form's fields and buttons in a static page.
import { type Node, text } from '../../../model/nodes.ts';
import { BREAK, make } from '../flow.ts';
import { inlineCodeOf, isControl } from './controls.ts';
import { GAP } from './gaps.ts';
import type { WikiWindow } from './wiki-window.ts';

export const FIELDS = /^(?:input|select|textarea|button)$/;

/** As words, a value can be read, searched and summarised like the rest of the page. */
function wordsOf(field: HTMLInputElement | HTMLSelectElement): Node {
  const value =
    'selectedOptions' in field ? Array.from(field.selectedOptions, (one) => one.text).join(', ') : field.value;
  if (/^https?:\S+$/.test(value)) return make('a', [text(value)], { href: value });
  const lines = value.split('\n').flatMap((line, at) => (at === 0 ? [text(line)] : [BREAK, text(line)]));
  return make('span', lines, { class: 'field-value' });
}

/**
 * A field of a real form stays as it is. One that the wiki's code served shows the data that it held, or else goes.
 * `attributes` are those that it may keep, and `content` gives what it holds.
 */
export function staticField(
  window: WikiWindow,
  field: HTMLInputElement,
  attributes: Record<string, string>,
  content: () => Node[],
): Node {
  const { localName: tag, type, form, value } = field;
  const isPosted = /^(?:https?|mailto):/i.test(form?.getAttribute('action') ?? '');
  const inline = inlineCodeOf(field) || field.getAttribute('onchange');
  const hasHandler = field.onchange || field.onkeyup || (inline ? window.needsWiki(inline) : isControl(window, field));
  const isServed = !isPosted && Boolean(hasHandler);
  if (type === 'checkbox' || type === 'radio')
    return make(tag, [], { ...attributes, checked: field.checked, disabled: isServed || field.disabled });
  const isButton = tag === 'button' || /^(?:button|submit|reset|image|file)$/.test(type);
  if (!isPosted && isButton && !attributes.onclick) return GAP;
  // A form with buttons of its own is a tool, and what its fields hold is no data.
  const holdsData = form && !form.querySelector('[type=button], button');
  if (isServed && !isButton) return holdsData && value && !/^(?:hidden|password)$/.test(type) ? wordsOf(field) : GAP;
  if (tag === 'textarea') return make(tag, [text(value)], attributes);
  return make(tag, content(), tag === 'input' && value && type !== 'password' ? { ...attributes, value } : attributes);
}
