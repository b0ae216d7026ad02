import { CODE_CSS } from '../render/code/css.ts';
import { PDF_CSS } from '../render/pdf.ts';
import { MARKDOWN_CSS } from './markdown/css.ts';

const TEXT = 'var(--color-text, CanvasText)';
const MUTED = 'var(--color-muted, GrayText)';
const SURFACE = 'var(--color-surface, #8881)';
const BORDER = 'var(--color-border, #8886)';
const ACCENT = 'var(--color-accent, LinkText)';
const WARNING = '#c77700';

/** What the markup of macros needs in order to work, in any theme. A theme's own rules come after it. */
export const BODY_CSS = `
.render-problem {
  padding: 0 0.3em; border: 1px dashed ${BORDER}; border-radius: 0.25em;
  color: ${MUTED}; font-family: ui-monospace, monospace; font-size: 0.85em; overflow-wrap: anywhere;
}

/* Untrusted markup cannot draw outside the body that shows it. */
:is([data-tiddler-body], [data-home-body]):has([data-confined]) { contain: paint; }

/* A control is disabled to show its value, which browsers draw too faintly. */
:where([data-tiddler-body], [data-home-body]) :where(input, select, textarea):where(:disabled) { color: FieldText; opacity: 1; }

.disclosure, .tabs { margin-block: 1em; }
.disclosure > summary, .tab > summary { cursor: pointer; }
.disclosure > summary { color: ${ACCENT}; }
.disclosure-panel { margin-block-start: 0.5em; padding-inline-start: 1em; border-inline-start: 2px solid ${BORDER}; }
.tab > summary { padding: 0.4em 0.9em; color: ${MUTED}; }
.tab[open] > summary, .tab > summary:hover { color: ${TEXT}; }
.tab-panel { display: flow-root; padding: 0.9em; border: 1px solid ${BORDER}; border-radius: 0.25em; }
:is(.disclosure-panel, .tab-panel, .wikkly-box-body, .wikkly-box, .gradient) > :first-child { margin-block-start: 0; }
:is(.disclosure-panel, .tab-panel, .wikkly-box-body, .wikkly-box, .gradient) > :last-child { margin-block-end: 0; }

/* Labels line up in a row above the open panel. Older browsers show an accordion. */
@supports selector(::details-content) {
  .tabs { display: flex; flex-wrap: wrap; }
  .tabs > .tab { display: contents; }
  .tabs > .tab > summary { display: block; border-block-end: 2px solid transparent; }
  .tabs > .tab > summary::-webkit-details-marker { display: none; }
  .tabs > .tab[open] > summary { border-block-end-color: ${ACCENT}; }
  .tabs > .tab::details-content { order: 1; flex: 0 0 100%; min-inline-size: 0; }
}
@media print {
  .tabs, .tabs > .tab { display: block; }
  :is(.disclosure, .tab)::details-content { content-visibility: visible; }
}

.wikkly-box { margin-block: 1em; border: 1px solid ${BORDER}; border-radius: 0.25em; background: ${SURFACE}; }
.wikkly-box-title { padding: 0.4em 0.9em; border-block-end: 1px solid ${BORDER}; font-weight: bold; }
.wikkly-box-body, .wikkly-infobox-mini, .wikkly-warnbox-mini, .wikkly-notebox { padding: 0.6em 0.9em; }
.wikkly-infobox-container, .wikkly-infobox-mini { border-inline-start: 4px solid ${ACCENT}; }
.wikkly-warnbox-container, .wikkly-warnbox-mini { border-inline-start: 4px solid ${WARNING}; }
.wikkly-codebox-body { padding: 0; }
.wikkly-codebox-body > pre { border: 0; }
.wikkly-indent { margin-inline-start: 2em; }

.gradient { display: flow-root; margin-block: 1em; padding: 0.5em 0.75em; }
.sparkline { display: inline-block; block-size: 1em; inline-size: auto; vertical-align: baseline; fill: ${ACCENT}; }
.list-title { list-style: none; color: ${MUTED}; font-weight: bold; }
.level-skipped { list-style: none; }
${PDF_CSS}${CODE_CSS}${MARKDOWN_CSS}`;
