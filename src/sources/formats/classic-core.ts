import type { ClassicCore } from '../../model/tiddler.ts';

/** Scripts, which may spell out the other two; the copies of `Markup…` tiddlers; and the title. */
const COPIED_FROM_TIDDLERS =
  /(<script\b[\s\S]*?<\/script>)|<!--((?:PRE|POST)-\w+)-START-->[\s\S]*?<!--\2-END-->|<title>[^<]*<\/title>/gi;

/** What is left of a Classic file without anything of its tiddlers. A file that loads its core from another has none. */
export function coreAround(source: string, store: { from: number; to: number }): ClassicCore | undefined {
  const [before, after] = [source.slice(0, store.from), source.slice(store.to)];
  const html = `${before}</div>${after}`.replace(COPIED_FROM_TIDDLERS, '$1');
  return /\bfunction main\s*\(/.test(html) && /\bWikifier\b/.test(html) ? { html } : undefined;
}
