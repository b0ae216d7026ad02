/** The colours of callouts, light and dark, by their types. Any other type is blue. */
export const CALLOUT_COLORS: readonly (readonly [light: string, dark: string, types: string])[] = [
  ['#1a4fb5', '#94bdff', 'note info todo'],
  ['#0b5e6b', '#7dd6e0', 'abstract summary tldr'],
  ['#17632c', '#93d99a', 'tip hint success check done'],
  ['#6636b8', '#c9adff', 'important example'],
  ['#8a4300', '#f2b776', 'warning attention question help faq'],
  ['#ad1d1d', '#ffa39b', 'caution danger error failure fail missing bug'],
  ['#565d68', '#a5adba', 'quote cite'],
];

const calloutRules = CALLOUT_COLORS.map(([light, dark, types], index) => {
  const selectors = index === 0 ? ['.callout'] : types.split(' ').map((type) => `.callout-${type}`);
  return `${selectors.join(', ')} { --callout-color: light-dark(${light}, ${dark}); }`;
});

export const MARKDOWN_CSS = `
${calloutRules.join('\n')}
.callout {
  display: flow-root; margin-block: 1em; padding: 0.7em 1em; border-inline-start: 4px solid var(--callout-color);
  border-radius: 0.25em; background: color-mix(in srgb, var(--callout-color) 7%, transparent);
}
.callout > .callout-title { margin: 0; color: var(--callout-color); font-weight: bold; }
.callout > summary { cursor: pointer; }
.callout > .callout-title + * { margin-block-start: 0.4em; }
.callout > :last-child { margin-block-end: 0; }
@media print { .callout::details-content { content-visibility: visible; } }

ul > .task { list-style: none; }
.task[data-task="-"] { text-decoration: line-through; }
/* Browsers draw a disabled box too faintly to read. */
.task-box {
  appearance: none; box-sizing: border-box; inline-size: 1em; block-size: 1em; margin: 0; padding: 0;
  border: 1px solid var(--color-muted, GrayText); border-radius: 0.2em; font: inherit; vertical-align: -0.1em;
}
.task-box:checked::before {
  content: ''; display: block; box-sizing: border-box; width: 0.35em; height: 0.65em; margin: 0.05em auto 0;
  border: solid var(--color-accent, CanvasText); border-width: 0 0.14em 0.14em 0; rotate: 45deg;
}
ul > .task > .task-box, ul > .task > p > .task-box { margin-inline: -1.4em 0.15em; }

.embed { margin-block: 1em; padding-inline-start: 1em; border-inline-start: 2px solid var(--color-border, #8886); }
.math-display { display: block; overflow: auto hidden; }
/* KaTeX lays a formula out in boxes, which a right-to-left page would put in reverse order. */
.katex { direction: ltr; unicode-bidi: isolate; }

.footnote-ref { line-height: 0; }
.footnote-ref > a { text-decoration: none; }
.footnotes { margin-block-start: 2em; border-block-start: 1px solid var(--color-border, #8886); font-size: 0.9em; }
.footnotes li:target { background: var(--color-surface, #8881); }
`;
