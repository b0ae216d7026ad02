// The attributes that an element keeps in a static page.
import { cached } from '../../../model/cached.ts';

/** The core's own classes, whose rules are not published. */
const CORE_CLASSES = /^(?:tiddlyLink\w*|shadow|externalLink|imageLink|twtable|(?:even|odd)Row|button|null|undefined)$/;
const RENAMED_CLASSES = new Map([['listTitle', 'list-title']]);
const ALWAYS_KNOWN = /^(?:data-|aria-|item(?:prop|scope|type)$|(?:class|for|role|allow\w*|loading|open|srcdoc)$)/;

const propertyNames = new WeakMap<object, ReadonlySet<string>>();

/** Plugins keep their state, and even text that they hide, in attributes that HTML does not have. */
function isOfHtml(element: Element, name: string): boolean {
  if (ALWAYS_KNOWN.test(name) || /^(?:embed|marquee)$/.test(element.localName)) return true;
  const prototype: object = Object.getPrototypeOf(element);
  const known = cached(propertyNames, prototype, () => {
    const names = new Set<string>();
    for (const property in prototype) names.add(property.toLowerCase());
    return names;
  });
  return known.has(name);
}

/** `works` says whether the code of a handler would work without the wiki. */
export function attributesOf(element: Element, works: (code: string) => boolean): Record<string, string> {
  const attributes: Record<string, string> = {};
  for (const name of element.getAttributeNames()) {
    const value = element.getAttribute(name) ?? '';
    if (name.startsWith('on') ? works(value) : isOfHtml(element, name)) attributes[name] = value;
  }
  if (/^\s*javascript:/i.test(attributes.href ?? '') && !works(attributes.href ?? '')) delete attributes.href;
  const classes = attributes.class?.split(/\s+/).filter((name) => name && !CORE_CLASSES.test(name));
  if (classes) attributes.class = classes.map((name) => RENAMED_CLASSES.get(name) ?? name).join(' ');
  // A theme's rule for cells would win over the attribute.
  if (attributes.align && /^t[dh]$/.test(element.localName)) {
    attributes.style = `text-align:${attributes.align};${attributes.style ?? ''}`;
    delete attributes.align;
  }
  for (const name of ['class', 'style', 'title', 'id']) if (!attributes[name]) delete attributes[name];
  return attributes;
}
