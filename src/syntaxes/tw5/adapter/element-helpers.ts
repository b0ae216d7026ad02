import type { DomElement, DomNode, Tw } from './types.ts';

const dataAttributeOf = (key: string | symbol): string =>
  `data-${String(key).replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

const REFLECTED = ['alt', 'href', 'id', 'src', 'target', 'title'];

function classListOf({ attributes }: DomElement) {
  const names = (): string[] => attributes.class?.match(/\S+/g) ?? [];
  const list = {
    contains: (name: string) => names().includes(name),
    add(...added: string[]) {
      attributes.class = [...new Set([...names(), ...added])].join(' ');
    },
    remove(...removed: string[]) {
      attributes.class = names()
        .filter((name) => !removed.includes(name))
        .join(' ');
    },
    toggle(name: string, isOn?: boolean): void {
      list[(isOn ?? !list.contains(name)) ? 'add' : 'remove'](name);
    },
  };
  return list;
}

function datasetOf({ attributes }: DomElement): object {
  return new Proxy(attributes, {
    get: (target, key) => target[dataAttributeOf(key)],
    set: (target, key, value) => Reflect.set(target, dataAttributeOf(key), String(value)),
  });
}

/** A property that stands for an attribute. */
function reflected(name: string): PropertyDescriptor {
  return {
    get(this: DomElement) {
      return this.attributes[name] ?? '';
    },
    set(this: DomElement, value: unknown) {
      this.attributes[name] = String(value);
    },
  };
}

/** A property that says whether an attribute is there. */
function flag(name: string): PropertyDescriptor {
  return {
    get(this: DomElement) {
      return this.attributes[name] !== undefined;
    },
    set(this: DomElement, isOn: unknown) {
      this.attributes[name] = isOn ? (this.attributes[name] ?? '') : undefined;
    },
  };
}

const INNER_TEXT: PropertyDescriptor = {
  get(this: DomElement) {
    return this.textContent;
  },
  set(this: DomElement, text: unknown) {
    this.textContent = String(text);
  },
};

const rawHtmlOf = new WeakMap<DomElement, unknown>();

const RAW_HTML: PropertyDescriptor = {
  get(this: DomElement) {
    return rawHtmlOf.get(this);
  },
  set(this: DomElement, html: unknown) {
    rawHtmlOf.set(this, html);
    this.children = [];
  },
};

function cloneNode(this: DomNode, isDeep?: boolean): DomNode {
  const copy = Object.assign(Object.create(Object.getPrototypeOf(this)), this, { parentNode: undefined });
  if (this.nodeType === 3) return copy;
  Object.assign(copy, { attributes: { ...this.attributes }, _style: { ...this._style }, children: [] });
  if (isDeep) for (const child of this.children) copy.appendChild(cloneNode.call(child, true));
  return copy;
}

/** Gives TW5's elements what plugins written in a browser take for granted. */
export function addElementHelpers({ fakeDocument }: Tw): void {
  const prototype: object = Object.getPrototypeOf(fakeDocument.createElement('div'));
  for (const name of REFLECTED) Object.defineProperty(prototype, name, reflected(name));
  Object.assign(Object.getPrototypeOf(prototype), { cloneNode });
  for (const name of ['open', 'checked']) Object.defineProperty(prototype, name, flag(name));
  Object.defineProperty(prototype, 'innerText', INNER_TEXT);
  // TW5 sets this for `innerHTML`, but keeps the children that the markup replaces.
  Object.defineProperty(prototype, 'rawHTML', RAW_HTML);
  for (const [name, helperOf] of Object.entries({ classList: classListOf, dataset: datasetOf })) {
    Object.defineProperty(prototype, name, {
      get(this: DomElement) {
        return helperOf(this);
      },
    });
  }
}
