import { element, type Node, rawHtml, text } from '../../model/nodes.ts';
import { balanceHtml } from '../../render/balance.ts';
import { runFence } from '../../render/code/fences.ts';
import { codeBlock } from '../../render/code/highlight.ts';
import type { Scope } from '../../render/scope.ts';
import { addHeading, adopt, BREAK, formatEach, isPhrase, make, toCompact, toParagraphs, toSpan } from './flow.ts';
import type { Dialect } from './grammar.ts';
import { renderImage, renderLink, renderSpaceLink } from './links.ts';
import { runCall } from './macros/run-call.ts';
import { systemVariable } from './macros/variables.ts';
import { withoutInvisibles } from './rules/wikkly.ts';
import { runBlock } from './scripting/blocks.ts';
import type { SourceText } from './source.ts';
import type { Cell, List, MacroNode, Position, SyntaxNode, Table } from './tree.ts';

const SPACE = text(' ');

/** Turns a tree into a flow of HTML nodes, running its macros in document order. */
export class Evaluator {
  readonly #scope: Scope;
  readonly #source: SourceText;
  readonly #dialect: Dialect;
  readonly #openFormats: string[] = [];

  constructor(scope: Scope, source: SourceText, dialect: Dialect) {
    this.#scope = scope;
    this.#source = source;
    this.#dialect = dialect;
  }

  flowOf(nodes: readonly SyntaxNode[], flow: Node[] = []): Node[] {
    for (const node of nodes) this.#evaluate(node, flow);
    return flow;
  }

  #evaluate(node: SyntaxNode, flow: Node[]): unknown {
    const scope = this.#scope;
    switch (node.type) {
      case 'text':
        return flow.push({ kind: 'text', text: node.text });
      case 'break':
        return flow.push(BREAK);
      case 'newline':
        return flow.push(systemVariable(scope, '$REFLOW') === '0' ? BREAK : SPACE);
      case 'link':
        return flow.push(renderLink(scope, node.target, text(node.label)));
      case 'format':
        return this.#format(node.tag, node.children, flow);
      case 'heading':
        return addHeading(node.tag, this.flowOf(node.children), flow);
      case 'list':
        return flow.push(this.#list(node));
      case 'table':
        return flow.push(this.#table(node));
      case 'code':
      case 'codeBlock':
        return this.#code(node, flow);
      case 'rule':
        return flow.push(make('hr', []));
      case 'group':
        return this.flowOf(node.children, flow);
      case 'quote':
        return flow.push(make('blockquote', toParagraphs(this.flowOf(node.children))));
      case 'span':
        return flow.push(toSpan(this.flowOf(node.children), { class: node.className, style: node.style }));
      case 'division':
        return flow.push(make('div', toCompact(this.flowOf(node.children)), { class: node.className }));
      case 'image':
        return flow.push(renderImage(scope, node));
      case 'spaceLink':
        return flow.push(renderSpaceLink(scope, node.label, node.space, node.title));
      case 'anchor':
        return flow.push(element('a', { id: node.name }));
      case 'html':
        return adopt([rawHtml(balanceHtml(node.html))], flow);
      case 'macro':
        return adopt(this.#macro(node), flow);
      case 'script':
        return adopt(runBlock(scope, node, this.#lineOf(node)), flow);
      case 'problem':
        return scope.report({ code: node.code, message: node.message, hint: node.hint, line: this.#lineOf(node) });
    }
  }

  /** Classic's code has no place for a language, so one that a plugin knows may follow the braces: `{{{chart`. */
  #code(node: Extract<SyntaxNode, { type: 'code' | 'codeBlock' }>, flow: Node[]): unknown {
    const code = this.#dialect === 'wikkly' ? withoutInvisibles(node.code) : node.code;
    if (this.#scope.session.registry.fences.size > 0) {
      const named = /^\{\{\{(\S+)\n/.exec(this.#source.text.slice(node.start, node.end))?.[1];
      const ownCode = named ? code.slice(named.length + 1) : code;
      const made = runFence(this.#scope, named ?? node.language, ownCode, this.#lineOf(node));
      if (made) return adopt(made, flow);
    }
    return flow.push(node.type === 'code' ? make('code', [text(code)]) : codeBlock(code, node.language));
  }

  #lineOf({ start }: Position): number {
    return this.#source.lineAt(start);
  }

  #format(tag: string, children: readonly SyntaxNode[], flow: Node[]): void {
    this.#openFormats.push(tag);
    const content = this.flowOf(children);
    this.#openFormats.pop();
    if (isPhrase(content)) flow.push(make(tag, content));
    // The same format further out will reach these blocks, and doing it at every level would multiply the output.
    else if (this.#openFormats.includes(tag)) for (const node of content) flow.push(node);
    else formatEach(tag, content, flow);
  }

  #macro(node: MacroNode & Position): Node[] {
    const body = node.body && { style: node.body.style, flow: this.flowOf(node.body.children) };
    return runCall(this.#scope, node.call, this.#lineOf(node), body);
  }

  #list({ tag, items }: List): Node {
    const children = items.map((item) =>
      make(item.tag, toCompact(this.flowOf(item.children)), item.isSkipped ? { class: 'level-skipped' } : undefined),
    );
    return make(tag, children);
  }

  #table({ caption, sections, className }: Table): Node {
    const parts: Node[] = [];
    if (caption) {
      const lines = caption.lines.flatMap((line) => [...this.flowOf(line), BREAK]);
      parts.push(make('caption', toCompact(lines), { style: caption.isBelow && 'caption-side:bottom' }));
    }
    const rowOf = (cells: readonly Cell[]): Node => make('tr', cells.map(this.#cell, this));
    for (const { tag, rows } of sections) parts.push(make(tag, rows.map(rowOf)));
    return make('table', parts, { class: className || undefined });
  }

  #cell({ tag, children, style, columns, rows }: Cell): Node {
    return make(tag, toCompact(this.flowOf(children)), {
      colspan: columns > 1 && columns,
      rowspan: rows > 1 && rows,
      style,
    });
  }
}
