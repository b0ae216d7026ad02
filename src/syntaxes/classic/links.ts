import { wikitextOf } from '../../model/content-types.ts';
import { type Attributes, type ElementNode, element, type Node } from '../../model/nodes.ts';
import { anchorOf } from '../../model/slug.ts';
import { isRelativeUrl } from '../../model/urls.ts';
import { mediaUrl } from '../../render/references.ts';
import type { Scope } from '../../render/scope.ts';
import { embeddedFileUrl } from './attachments.ts';
import { systemVariable } from './macros/variables.ts';
import { destinationOf } from './targets.ts';
import type { Image, Target } from './tree.ts';

export function renderLink(scope: Scope, target: Target, label: Node): Node {
  const destination = destinationOf(scope.wiki, scope.current, target);
  if (!destination) return label;
  if (destination.title === undefined) return element('a', externalLink(scope, destination.url), label);
  return scope.link(destination.title, label, destination.section && anchorOf(destination.section));
}

function externalLink(scope: Scope, url: string): Attributes {
  if (wikitextOf(scope.type) !== 'wikkly') return { href: url };
  const address = url.replaceAll('$SITE', () => systemVariable(scope, '$SITE_URL') ?? '');
  const base = isRelativeUrl(address) ? systemVariable(scope, '$BASE_URL') : undefined;
  const href = base ? `${base.replace(/\/$/, '')}/${address}` : address;
  const opensWindow = systemVariable(scope, '$LINKS_NEW_WINDOW') === '1' && /^https?:/.test(href);
  return opensWindow ? { href, target: '_blank', rel: 'noopener' } : { href };
}

/** The `src` of a picture that Classic's text names. */
export function sourceUrl(scope: Scope, reference: string): string {
  return embeddedFileUrl(scope, reference) ?? mediaUrl(scope.wiki, scope.tiddler, reference);
}

export function renderImage(scope: Scope, { src, tooltip, float, target }: Image): Node {
  const image = element('img', {
    src: sourceUrl(scope, src),
    alt: tooltip ?? '',
    title: tooltip,
    style: float && `float:${float}`,
  });
  const link = target ? renderLink(scope, target, image) : image;
  if (link === image || tooltip || link.kind !== 'element' || !link.attributes.href) return link;
  // A link needs a name, which this image does not give it.
  return { ...link, attributes: { ...link.attributes, 'aria-label': target?.name } };
}

/** The title goes in place of `{title}` in the pattern, or else after it. */
export function renderSpaceLink(scope: Scope, label: string, space: string, title = ''): ElementNode {
  const home = (scope.session.settings.spaceUrl ?? '').replaceAll('{space}', space.toLowerCase());
  const page = encodeURIComponent(title.toWellFormed());
  const appended = page ? `${home.replace(/\/$/, '')}/${page}` : home;
  const href = home.includes('{title}') ? home.replaceAll('{title}', page) : appended;
  return element('a', { class: 'space-link', href }, label);
}
