import type { Emitter } from 'highlight.js';
import { escapeHtml } from '../../model/html.ts';

const startTags = new Map<string, string>();

/** The scope `title.class.inherited` has the classes `hljs-title class_ inherited__`. */
function startTagOf(scope: string): string {
  let tag = startTags.get(scope);
  if (tag === undefined) {
    const classes = scope.split('.').map((part, depth) => (depth === 0 ? `hljs-${part}` : part + '_'.repeat(depth)));
    tag = `<span class="${classes.join(' ')}">`;
    startTags.set(scope, tag);
  }
  return tag;
}

/** Writes highlight.js's HTML as it comes, where its own emitter builds a tree first. */
export class HtmlEmitter implements Emitter {
  #html = '';
  #depth = 0;

  addText(text: string): void {
    this.#html += escapeHtml(text);
  }

  startScope(scope: string): void {
    this.#html += startTagOf(scope);
    this.#depth++;
  }

  endScope(): void {
    if (this.#depth === 0) return;
    this.#html += '</span>';
    this.#depth--;
  }

  openNode(scope: string): void {
    this.startScope(scope);
  }

  closeNode(): void {
    this.endScope();
  }

  __addSublanguage(inner: Emitter, name: string | undefined): void {
    inner.finalize();
    this.#html += name ? `<span class="language-${name}">${inner.toHTML()}</span>` : inner.toHTML();
  }

  finalize(): void {
    while (this.#depth > 0) this.endScope();
  }

  toHTML(): string {
    return this.#html;
  }
}
