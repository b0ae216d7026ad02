import type { MarkdownIt, StateCore } from 'markdown-it';

const HEADING_NAME = /\s\{:? ?#([\p{L}\p{N}_][\p{L}\p{N}_:.-]*) ?\}$/u;

function findHeadingNames({ src, tokens }: StateCore): void {
  if (!src.includes('{')) return;
  for (const [index, heading] of tokens.entries()) {
    const inline = heading.type === 'heading_open' ? tokens[index + 1] : undefined;
    const match = inline && HEADING_NAME.exec(inline.content);
    if (!match) continue;
    heading.meta = { ...heading.meta, name: match[1] };
    inline.content = inline.content.slice(0, match.index).trimEnd();
  }
}

/** `## Heading {#name}`, as in Hugo, Jekyll and Pandoc, lets links and embeds name the heading so. */
export function headingNames(md: MarkdownIt): void {
  md.core.ruler.before('inline', 'heading_name', findHeadingNames);
}
