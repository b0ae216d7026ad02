// What is left of a tiddler without its comments, in any syntax.
import { baseTypeOf, type Wikitext, wikitextOf } from '../../model/content-types.ts';
import type { Tiddler, WikiTiddler } from '../../model/tiddler.ts';
import { type Comment, replaceComments } from './comment.ts';
import { withLineFeeds } from './line-feeds.ts';
import { markdownComments, stripComments } from './markdown.ts';
import { classicComments, htmlComments, tw5Comments } from './wikitext.ts';

type Markup = Wikitext | 'html';
type Typed = Pick<Tiddler, 'text' | 'type'>;
type Placed = Pick<WikiTiddler, 'type' | 'wikitext'>;

/** A heading or a slice, which Classic's authors put in a comment in order to show it somewhere else. */
const NAMED_PART = /^(?:!|\|.*\|$|['/]{0,2}~?[.\w]+:)/m;

function markupOf(type = ''): Markup | undefined {
  return wikitextOf(type) ?? (baseTypeOf(type) === 'text/html' ? 'html' : undefined);
}

function commentsIn(text: string, markup: Markup | undefined): readonly Comment[] {
  if (markup === undefined) return [];
  if (markup === 'markdown') return markdownComments(text).comments;
  const hasHtmlSign = text.includes('<!--');
  if (markup === 'tw5') return hasHtmlSign ? tw5Comments(text) : [];
  if (markup === 'html') return hasHtmlSign ? htmlComments(text) : [];
  return hasHtmlSign || text.includes('/%') ? classicComments(text) : [];
}

/** A tiddler's text, for whatever shows, cuts or hands it on without rendering it whole. */
export function publicTextOf({ text, type }: Typed): string {
  const markup = markupOf(type);
  if (markup !== 'markdown') return replaceComments(text, commentsIn(text, markup), ({ shell }) => shell);
  const uncommented = stripComments(text).text;
  return uncommented === withLineFeeds(text) ? text : uncommented;
}

/** As `publicTextOf`, but Classic's text stays whole: its sections, slices and plugins keep data in comments. */
export function textForClassic(tiddler: Typed): string {
  const markup = markupOf(tiddler.type);
  return markup === 'classic' || markup === 'wikkly' ? tiddler.text : publicTextOf(tiddler);
}

/** A field is written in the syntax of its tiddler, or else in that of its bag. */
function fieldMarkupOf({ type, wikitext }: Placed): Markup {
  return wikitextOf(type) ?? wikitext;
}

/** The value of one of a tiddler's fields, with no trace of its comments. */
export function publicValueOf(tiddler: Placed, value: string): string {
  const comments = commentsIn(value, fieldMarkupOf(tiddler));
  return comments.length === 0 ? value : replaceComments(value, comments, () => '').trim();
}

/** A tiddler's text and fields, parted into what pages may show and what no page can. Unset without comments. */
export function partedByComments(tiddler: WikiTiddler): { shown: string; hidden: string } | undefined {
  const hidden: string[] = [];
  const without = (text: string, markup: Markup | undefined): string =>
    replaceComments(text, commentsIn(text, markup), ({ from, to, shell }) => {
      const comment = text.slice(from, to);
      if (shell.startsWith('/%') && NAMED_PART.test(comment.slice(2, -2))) return comment;
      hidden.push(comment);
      return ' ';
    });
  const markup = markupOf(tiddler.type);
  const shown = [
    without(markup === 'markdown' ? withLineFeeds(tiddler.text) : tiddler.text, markup),
    ...Object.values(tiddler.fields).map((value) => without(value, fieldMarkupOf(tiddler))),
  ];
  return hidden.length === 0 ? undefined : { shown: shown.join('\n'), hidden: hidden.join('\n') };
}
