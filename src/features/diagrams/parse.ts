import { createContext, runInContext } from 'node:vm';
import { messageOf } from '../../model/diagnostics.ts';
import { lazy } from '../../model/lazy.ts';
import { mermaidSource } from './library.ts';

/** Mermaid's own reading of a diagram. What `db` holds depends on the type. */
export interface Diagram {
  readonly type: string;
  readonly db: { getAccTitle?(): string; getAccDescription?(): string; getDiagramTitle?(): string };
}

export interface Mistake {
  readonly cause: string;
  /** In the diagram's source. */
  readonly line: number;
}

/** As much of a browser as Mermaid needs in order to load and to parse. */
const BROWSER = `
  var window = globalThis, Element = class {}, Node = Element;
  var document = { nodeType: 9, querySelector: () => null, createElement: () => ({}) };
  function addEventListener() {}
`;
/** Only `parse` applies a diagram's own settings, and it does not give the diagram. */
const PARSE = `
  mermaid.mermaidAPI.parse(source)
    .then(() => mermaid.mermaidAPI.getDiagramFromText(source))
    .then((diagram) => settle({ diagram }), (error) => settle({ error }))
`;

/** What Mermaid removes before it counts lines, in its order: front matter, directives, comments and opening space. */
const UNCOUNTED = [/^[^\S\n]*-{3}\s*\n.*?\n[^\S\n]*-{3}\s*\n+/gs, /%%\{.*?\}%%/gs, /^\s*%%(?!\{)[^\n]+\n?/gm, /^\s+/g];

const mermaid = lazy(() => {
  // Rendering is synchronous, and in this mode Mermaid's promises settle before a run returns.
  const context = createContext({ structuredClone, TextEncoder, TextDecoder, URL }, { microtaskMode: 'afterEvaluate' });
  for (const code of [BROWSER, mermaidSource().toString(), 'mermaid.initialize({ startOnLoad: false })'])
    runInContext(code, context);
  return context;
});

/** Has Mermaid parse a diagram. It gives neither of the two where its parser needs a real browser. */
export function parseDiagram(source: string): { diagram?: Diagram; mistake?: Mistake } {
  const outcome: { diagram?: Diagram; error?: Error } = {};
  runInContext(PARSE, Object.assign(mermaid(), { source, settle: (found: object) => Object.assign(outcome, found) }));
  const { diagram, error } = outcome;
  if (!error || error.name === 'ReferenceError' || error.name === 'TypeError') return { diagram };
  const message = error.message ?? messageOf(error);
  const line = Number(/ on line (\d+)/.exec(message)?.[1] ?? 1);
  return { mistake: { cause: causeOf(error.name, message), line: lineInSource(source, line) } };
}

function causeOf(name: string, message: string): string {
  if (name === 'UnknownDiagramError') return 'it does not start with a kind of diagram, such as "flowchart".';
  // Most of Mermaid's parsers quote the text, point into it, and then list their own names for tokens.
  const [, quoted, dashes = ''] = /\n(.*)\n(-*)\^/.exec(message) ?? [];
  if (quoted === undefined) return message.replace(/^.* on line \d+, column \d+: /, '').split('\n', 1)[0] ?? '';
  const rest = quoted.slice(dashes.length).trim();
  return rest ? `it cannot go on with "${rest}".` : `something is missing after "${quoted.trim()}".`;
}

function lineInSource(source: string, counted: number): number {
  let line = 1;
  let kept = source.split('').map((character) => ({ character, line: character === '\n' ? line++ : line }));
  for (const pattern of UNCOUNTED) {
    const cuts = [
      ...kept
        .map(({ character }) => character)
        .join('')
        .matchAll(pattern),
    ];
    for (const { index, 0: cut } of cuts.reverse()) kept = kept.toSpliced(index, cut.length);
  }
  const ends = kept.filter(({ character }) => character === '\n');
  return ends[counted - 1]?.line ?? source.trimEnd().split('\n').length;
}
