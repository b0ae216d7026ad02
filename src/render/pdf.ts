import { type Attributes, type ElementNode, element } from '../model/nodes.ts';

export const PDF_TYPE = 'application/pdf';

export const PDF_CSS = `
.pdf { display: block; margin-block: 1em; }
.pdf > object:not([width]) { inline-size: 100%; }
.pdf > object:not([height]) { block-size: min(80vh, 50em); }
.pdf > a { display: table; }
`;

/** A PDF shown in place. The link under it serves the many phones that cannot show one, and is all that safe mode keeps. */
export function pdfFrame(src: string, label: string, attributes: Attributes = {}): ElementNode {
  const { width, height } = attributes;
  const viewer = element('object', { data: src, type: PDF_TYPE, 'aria-label': label, width, height });
  return element('span', { class: 'pdf' }, viewer, element('a', { href: src }, label));
}
