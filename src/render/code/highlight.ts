import type { HLJSApi, LanguageFn } from 'highlight.js';
import { lazy, lazyPackage } from '../../model/lazy.ts';
import { LIMITS } from '../../model/limits.ts';
import { type ElementNode, element, rawHtml } from '../../model/nodes.ts';
import { grammarOf } from './grammars.ts';

/** What a grammar may find inside itself when it names no language, as HTTP does for a message's body. */
const GUESSED_GRAMMARS = ['json', 'xml'];

const highlighter = lazy(() => {
  // An instance of our own: what other code registers with the shared one must not change a page.
  const instance = lazyPackage<HLJSApi>('highlight.js/lib/core')().newInstance();
  instance.configure({ languages: GUESSED_GRAMMARS });
  return instance;
});

const loaded = new Set<string>();

/** Loads a grammar with all those that it embeds, so that its output never depends on what was loaded earlier. */
function load(grammar: string): void {
  if (loaded.has(grammar)) return;
  loaded.add(grammar);
  highlighter().registerLanguage(grammar, lazyPackage<LanguageFn>(`highlight.js/lib/languages/${grammar}`)());
  for (const embedded of grammarsInside(highlighter().getLanguage(grammar))) load(embedded);
}

function grammarsInside(definition: unknown): string[] {
  const names: string[] = [];
  const parts = new Set([definition]);
  for (const part of parts) {
    if (typeof part !== 'object' || part === null) continue;
    for (const value of Object.values(part)) if (typeof value === 'object') parts.add(value);
    if (!('subLanguage' in part)) continue;
    const named = [part.subLanguage].flat().map(String);
    names.push(...(named.length > 0 ? named : GUESSED_GRAMMARS));
  }
  return names.flatMap((name) => grammarOf(name) ?? []);
}

/** Some grammars take quadratic time over one long line, such as minified code. */
function isTooLarge(code: string): boolean {
  if (code.length <= LIMITS.highlightedLineCharacters) return false;
  return (
    code.length > LIMITS.highlightedCharacters ||
    code.split('\n').some((line) => line.length > LIMITS.highlightedLineCharacters)
  );
}

function highlight(code: string, language: string): string | undefined {
  const grammar = grammarOf(language);
  if (grammar === undefined || grammar === 'plaintext' || isTooLarge(code)) return undefined;
  load(grammar);
  return highlighter().highlight(code, { language: grammar, ignoreIllegals: true }).value.replaceAll('&#x27;', "'");
}

/** A block of code, highlighted when its language is known. It takes focus, so that a keyboard can scroll it. */
export function codeBlock(code: string, language?: string): ElementNode {
  const name = language?.trim().split(/\s/, 1)[0];
  const highlighted = name ? highlight(code, name) : undefined;
  const content = highlighted === undefined ? code : rawHtml(highlighted);
  return element('pre', { tabindex: 0 }, element('code', { class: name ? `language-${name}` : undefined }, content));
}
