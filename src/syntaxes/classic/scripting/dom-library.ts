// The DOM library, with what the plugins of Classic's day expect of an element and it lacks.

import { addMethods } from '../../../model/clock.ts';
import { lazy, lazyPackage } from '../../../model/lazy.ts';

interface Library {
  readonly HTMLElement: typeof HTMLElement;
  parseHTML(html: string): { document: Document };
}

/** Properties that stand for the attribute of the same name. */
const REFLECTED =
  'align bgColor border cellPadding cellSpacing color colSpan face frameBorder height rowSpan start vAlign width'.split(
    ' ',
  );

const childrenOf = (parent: Element, tags: string): Element[] =>
  Array.from(parent.children).filter((child) => child.matches(tags));

function rowsOf(parent: Element): Element[] {
  return childrenOf(parent, 'tr,thead,tbody,tfoot').flatMap((child) => (child.matches('tr') ? child : rowsOf(child)));
}

/** Adds an element before another or, without one, at the parent's end. */
function insert(tag: string, parent: Element, next?: Element): Element {
  return (next?.parentNode ?? parent).insertBefore(parent.ownerDocument.createElement(tag), next ?? null);
}

function complete(prototype: HTMLElement): void {
  const define = (name: string, get: (self: HTMLElement) => unknown, set?: (self: Element, value: string) => void) =>
    Object.defineProperty(prototype, name, {
      get() {
        return get(this);
      },
      set(value: unknown) {
        set?.(this, String(value));
      },
    });
  for (const name of REFLECTED) {
    const attribute = name.toLowerCase();
    define(
      name,
      (self) => self.getAttribute(attribute) ?? '',
      (self, value) => self.setAttribute(attribute, value),
    );
  }
  define(
    'innerText',
    (self) => Reflect.get(Object.getPrototypeOf(prototype), 'innerText', self),
    (self, value) => self.replaceChildren(value),
  );
  define('rows', rowsOf);
  define('cells', (row) => childrenOf(row, 'td,th'));
  addMethods(prototype, {
    insertRow(index = -1) {
      const section = this.matches('table') ? (childrenOf(this, 'tbody').at(-1) ?? insert('tbody', this)) : this;
      return insert('tr', section, index < 0 ? undefined : rowsOf(this)[index]);
    },
    insertCell(index = -1) {
      return insert('td', this, childrenOf(this, 'td,th')[index]);
    },
  });
}

export const domLibrary = lazy(() => {
  const library = lazyPackage<Library>('linkedom')();
  complete(library.HTMLElement.prototype);
  return library;
});
