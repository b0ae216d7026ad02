/** For light and dark pages. */
export const GROUP_COLOURS = [
  '#2563c9, #6ea8ff',
  '#d9660b, #ffa04d',
  '#218a45, #5fcf83',
  '#c9304a, #ff7d90',
  '#7d4fd1, #b899ff',
  '#0d8f9c, #4fd3df',
  '#a88400, #e6c84a',
  '#c2409e, #f58ed8',
  '#8a5a3c, #c79b7d',
  '#6b8e14, #b3d957',
];

export const GRAPH_CSS = `
.site-graph {
  --graph-text: var(--color-text, CanvasText); --graph-ground: var(--color-background, Canvas);
  --graph-plain: var(--color-muted, GrayText); --graph-accent: var(--color-accent, LinkText);
  ${GROUP_COLOURS.map((pair, at) => `--graph-${at}: light-dark(${pair});`).join(' ')}
  margin: 0 0 2em; font-size: 0.875rem;
}
.site-graph-stage {
  position: relative; block-size: max(20rem, 68vh); overflow: hidden; cursor: grab; touch-action: none; user-select: none;
  border: 1px solid var(--color-border, #8886); border-radius: var(--radius, 0);
}
.site-graph-stage :is(a, canvas) { position: absolute; inset: 0; inline-size: 100%; block-size: 100%; }
.site-graph-stage canvas:first-child { transform-origin: 0 0; will-change: transform; transition: opacity 0.15s; }
.site-graph-stage [href] > canvas:first-child { opacity: 0.25; }
.site-graph p { display: flex; gap: 0.4em; align-items: center; margin: 0 0 0.6em; }
.site-graph label { margin-inline-end: auto; }
.site-graph :is(button, select) {
  min-inline-size: 2.3em; min-block-size: 2.3em; padding-inline: 0.6em; font: inherit; color: inherit; cursor: pointer;
  background: var(--graph-ground); border: 1px solid var(--color-border, #8886); border-radius: var(--radius, 0);
}
.site-graph ul { display: flex; flex-wrap: wrap; gap: 0.2em 1.2em; margin: 0.6em 0 0; padding: 0; list-style: none; }
.site-graph li { margin: 0; }
.site-graph li::before {
  content: ''; display: inline-block; inline-size: 0.7em; block-size: 0.7em; margin-inline-end: 0.4em;
  border-radius: 50%; background: var(--swatch);
}
.site-graph-list small a { color: var(--color-muted, GrayText); }
`;
