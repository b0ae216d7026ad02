import { digestOf } from './digest.ts';
import { isWindowsDevice } from './windows-names.ts';

/** Leaves room for a suffix and an extension within the 255 bytes that file systems allow a name. */
const MAX_SLUG_BYTES = 96;
const PLAIN_TITLE = /^[A-Za-z0-9]+(?: [A-Za-z0-9]+)*$/;

/** The words of a text, in lower case and joined by hyphens. Latin letters lose their accents; other scripts stay. */
function hyphenate(text: string): string {
  if (PLAIN_TITLE.test(text)) return text.toLowerCase().replaceAll(' ', '-');
  // Going through upper case folds letters such as ß and ς, which case-insensitive disks take for ss and σ.
  return text
    .normalize('NFKD')
    .toLowerCase()
    .toUpperCase()
    .toLowerCase()
    .replace(/(?<=[a-z])\p{M}+|['’]|\p{Default_Ignorable_Code_Point}/gu, '')
    .replace(/(?<=[a-z])(?:\+\+|#)(?![\p{L}\p{N}])/gu, (sign) => (sign === '#' ? '-sharp' : '-plus-plus'))
    .replace(/(?:[^\p{L}\p{N}\p{M}]|^\p{M})[^\p{L}\p{N}]*/gu, '-')
    .replace(/^-|-$/g, '')
    .normalize('NFC');
}

function truncate(slug: string): string {
  if (Buffer.byteLength(slug) <= MAX_SLUG_BYTES) return slug;
  const { read } = new TextEncoder().encodeInto(slug, new Uint8Array(MAX_SLUG_BYTES));
  return slug.slice(0, read).replace(/-$/, '');
}

/** Six characters that tell apart titles with the same slug. */
export function markOf(title: string): string {
  return digestOf(title).slice(0, 6);
}

/** One path segment for any title, legal on every common file system and host. */
export function slugOf(title: string): string {
  const slug = truncate(hyphenate(title));
  if (!slug) return markOf(title);
  return isWindowsDevice(slug) ? `${slug}-${markOf(title)}` : slug;
}

/** The `id` of a heading with this text, and so the fragment of a link to it. */
export function anchorOf(heading: string): string {
  return truncate(hyphenate(heading)) || 'section';
}
