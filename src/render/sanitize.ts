import type { Attributes, IOptions } from 'sanitize-html';
import type { SanitizeSettings } from '../config/settings.ts';
import { decodeAttribute, escapeHtml } from '../model/html.ts';
import { lazyPackage } from '../model/lazy.ts';
import { decodeUrl } from '../model/urls.ts';
import { ALLOWED_ATTRIBUTES, ALLOWED_ROLE, ALLOWED_SCHEMES, ALLOWED_TAGS, allowedStyle } from './allow-list.ts';
import { balanceHtml } from './balance.ts';
import { idsIn } from './finish.ts';

const sanitizeHtml = lazyPackage<typeof import('sanitize-html')>('sanitize-html');

/** Keeps an untrusted id from standing for one of the theme's, or for a global of its scripts. */
export const ID_PREFIX = 'user-content-';

/** What themes and the search index go by. No config lets these through. */
const RESERVED_ATTRIBUTE = /^data-(?:tiddler-|pagefind-|confined)/;
/** KaTeX's stylesheet hides the MathML in favour of HTML that cannot keep its positioning here. */
const RESERVED_CLASS = /^(?:pagefind-|katex-mathml$)/;
const RASTER_DATA = /^data:image\/(?:png|jpeg|gif|webp|avif|bmp)[;,]/i;
const START_TAG = /<[a-z][^\s>]*(?: [^\s=>]+="[^"]*")+>/g;
const MAX_BALANCINGS = 4;

const NO_SETTINGS: SanitizeSettings = {};
const optionsBySettings = new WeakMap<SanitizeSettings, IOptions>();

/** Keeps only the allowed tags, attributes, addresses and styles of HTML rendered from an untrusted tiddler. */
export function sanitize(html: string, settings: SanitizeSettings = NO_SETTINGS): string {
  const options = optionsBySettings.get(settings) ?? optionsFor(settings);
  optionsBySettings.set(settings, options);
  return confine(linkToOwnIds(rebalance(sanitizeHtml()(html, options))));
}

function optionsFor(settings: SanitizeSettings): IOptions {
  const lower = (names: readonly string[] = []): string[] => names.map((name) => name.toLowerCase());
  const [allowTags, denyTags] = [lower(settings.allowTags), lower(settings.denyTags)];
  const denyAttributes = lower(settings.denyAttributes);
  const allowedAttributes: Record<string, string[]> = { span: ['data-pagefind-ignore'] };
  for (const [tag, names] of [ALLOWED_ATTRIBUTES, settings.allowAttributes ?? {}].flatMap(Object.entries)) {
    allowedAttributes[tag.toLowerCase()] = [...(allowedAttributes[tag.toLowerCase()] ?? []), ...lower(names)];
  }
  return {
    allowedTags: [...ALLOWED_TAGS, ...allowTags].filter((tag) => !denyTags.includes(tag)),
    allowedAttributes,
    allowedSchemes: [...ALLOWED_SCHEMES],
    allowedSchemesByTag: { img: ['http', 'https', 'data'] },
    allowedSchemesAppliedToAttributes: ['href', 'src', 'cite', 'poster', 'action', 'formaction', 'data', 'xlink:href'],
    nonTextTags: ['script', 'style', 'textarea', 'option', 'xmp', 'template', 'noembed', 'noframes', 'defs'],
    // Otherwise the library prints a warning about a tag that the config asked for.
    allowVulnerableTags: true,
    parseStyleAttributes: false,
    transformTags: {
      '*': (tagName, attributes) => {
        const allowed = Object.entries(attributes).filter(([name]) => !denyAttributes.includes(name));
        return { tagName, attribs: tame(tagName, Object.fromEntries(allowed), allowTags.includes(tagName)) };
      },
    },
    exclusiveFilter: ({ tag, attribs }) =>
      attribs.class === 'katex-html' || (tag === 'input' && attribs.type !== 'checkbox' && !allowTags.includes(tag)),
  };
}

/** Narrows the values of attributes. The allow-list then decides which of them stay. */
function tame(tag: string, attributes: Attributes, isConfigured: boolean): Attributes {
  const tamed: Attributes = {};
  for (const [name, value] of Object.entries(attributes)) {
    const isOwnMarker = name === 'data-pagefind-ignore' && !value && attributes.class === 'render-problem';
    const kept = RESERVED_ATTRIBUTE.test(name) && !isOwnMarker ? undefined : tameValue(tag, name, value);
    if (kept !== undefined) tamed[name] = kept;
  }
  if (tag === 'input' && !isConfigured) tamed.disabled = '';
  if (tag === 'a' && tamed.target && !tamed.rel?.includes('noopener')) tamed.rel = `${tamed.rel ?? ''} noopener`.trim();
  return tamed;
}

function tameValue(tag: string, name: string, value: string): string | undefined {
  const words = (change: (word: string) => string | false): string | undefined =>
    (value.match(/\S+/g) ?? []).flatMap((word) => change(word) || []).join(' ') || undefined;
  switch (name) {
    case 'id':
      return value ? prefixed(value) : undefined;
    case 'name':
      return tag === 'details' ? value : prefixed(value);
    case 'headers':
    case 'aria-describedby':
      return words(prefixed);
    case 'class':
      return words((word) => !RESERVED_CLASS.test(word) && word);
    case 'rel':
      return words((word) => /^(?:noopener|noreferrer|nofollow|ugc|external)$/.test(word) && word);
    case 'style':
      return allowedStyle(value) || undefined;
    case 'role':
      return ALLOWED_ROLE.test(value) ? value : undefined;
    case 'tabindex':
      return value === '0' ? value : undefined;
    case 'target':
      return value === '_blank' ? value : undefined;
    case 'fill':
    case 'stroke':
      return /url|\\/i.test(value) ? undefined : value;
    case 'src':
      // Browsers skip spaces and control characters in a scheme.
      return /^data:/i.test(value.replace(/[^!-~]/g, '')) && !RASTER_DATA.test(value) ? undefined : value;
    default:
      return value;
  }
}

function prefixed(id: string): string {
  return id.startsWith(ID_PREFIX) ? id : ID_PREFIX + id;
}

/**
 * Taking tags out can change how a browser nests the rest, and an end tag left over would close the theme's element.
 * Angle brackets in attributes are escaped again, so that no later step takes them for tags.
 */
function rebalance(html: string): string {
  if (!html.includes('<')) return html;
  let before = html;
  let after = balanceHtml(before);
  for (let count = 1; after !== before && /<\/(?:div|section|aside)>/.test(after); count++) {
    if (count === MAX_BALANCINGS) return sanitizeHtml()(after, { allowedTags: [] });
    before = after;
    after = balanceHtml(before);
  }
  return after.replace(START_TAG, (tag) => `<${tag.slice(1, -1).replaceAll('<', '&lt;').replaceAll('>', '&gt;')}>`);
}

/** Lets links, such as those of footnotes, follow their targets to the prefixed ids. */
function linkToOwnIds(html: string): string {
  if (!html.includes(`"${ID_PREFIX}`)) return html;
  const ids = idsIn(html);
  return html.replace(START_TAG, (tag) =>
    tag.replace(/ href="#([^"]+)"/, (attribute, escaped: string) => {
      const fragment = decodeAttribute(escaped);
      return ids.has(ID_PREFIX + decodeUrl(fragment)) ? ` href="#${ID_PREFIX}${escapeHtml(fragment)}"` : attribute;
    }),
  );
}

/** Any class or style might draw beyond the body. One mark has the body's CSS clip all of it. */
function confine(html: string): string {
  for (const { 0: tag, index } of html.matchAll(START_TAG)) {
    if (!/^<(?:svg|math)| (?:class|style)="/.test(tag)) continue;
    const end = index + tag.length - 1;
    return `${html.slice(0, end)} data-confined=""${html.slice(end)}`;
  }
  return html;
}
