// The comments of Classic, WikklyText, TW5 and HTML. Each leaves its signs and line ends, so no line moves.
import { type Comment, closerFinder } from './comment.ts';

/** A stretch of text in which other markup means nothing. */
interface Stretch {
  readonly opener: RegExp;
  /** Global. Without one, the opener is all of it. */
  readonly closer?: RegExp;
  /** Set for a comment. */
  readonly signs?: readonly [opening: string, closing: string];
  /** Finds the comments in a stretch of another language. */
  readonly inner?: Finder;
}

type Finder = (text: string) => Comment[];

/** Of stretches that start at one place, the earlier wins. An opener that is never closed is text. */
function finderOf(stretches: readonly Stretch[]): Finder {
  const openers = stretches.map(({ opener }) => `(${opener.source})`).join('|');
  return (text) => {
    const comments: Comment[] = [];
    const landmark = new RegExp(openers, 'gim');
    const endOf = closerFinder(text);
    for (let match = landmark.exec(text); match; match = landmark.exec(text)) {
      const { closer, signs, inner } = stretches[match.indexOf(match[0], 1) - 1] as Stretch;
      const from = match.index;
      const to = closer && endOf(closer, landmark.lastIndex);
      if (to === undefined) continue;
      landmark.lastIndex = to;
      const content = text.slice(from, to);
      if (signs) comments.push({ from, to, shell: signs.join(content.replace(/[^\n]+/g, '')) });
      for (const own of inner?.(content) ?? []) comments.push({ ...own, from: from + own.from, to: from + own.to });
    }
    return comments;
  };
}

const HTML_COMMENT: Stretch = { opener: /<!--/, closer: /-->/g, signs: ['<!--', '-->'] };
/** A start tag or a call, whose quoted values may hold any signs. */
const TAG: Stretch = {
  opener:
    /<<?[a-z$.][^\s<>"']*(?:\s(?:"""(?:(?!""")[\s\S]){0,20000}"""|"(?!"")[^"]*"|'[^']*'|<<[^<>]*>>|[^<>"']){0,2000}?)?>/,
};

export const htmlComments = finderOf([
  HTML_COMMENT,
  { opener: /<script\b/, closer: /<\/script>/gi },
  { opener: /<textarea\b/, closer: /<\/textarea>/gi },
  TAG,
]);

export const classicComments = finderOf([
  { opener: /\/%/, closer: /%\//g, signs: ['/%', '%/'] },
  { opener: /\{\{\{/, closer: /\}\}\}/g },
  { opener: /"""|<nowiki>/, closer: /"""|<\/nowiki>/g },
  { opener: /<html>/, closer: /<\/html>/gi, inner: htmlComments },
  { opener: /^[ \t]*<\?(?:js|py)\s/, closer: /\?>[ \t]*$/gm },
  // An escape in an address, as in `/%20`, opens no comment.
  { opener: /\b(?:https?|ftp|file):[^\s'"|\]]+|\/%[\da-f]{2}[^\s[\]]{0,2000}\]/ },
]);

export const tw5Comments = finderOf([
  HTML_COMMENT,
  { opener: /^[ \t]*```[\w-]*\r?$/, closer: /\n```\r?$|$(?![\s\S])/gm },
  { opener: /^\$\$\$(?!text\/vnd\.tiddlywiki|text\/html|\s)/, closer: /\n\$\$\$\r?$/gm },
  { opener: /``/, closer: /``/g },
  { opener: /`/, closer: /`/g },
  { opener: /\[\[[^[\]\n]*\]\]/ },
  { opener: /\{\{\{/, closer: /\}\}\}/g },
  TAG,
]);
