import { lazy } from '../../model/lazy.ts';

/**
 * Pagefind ends a word only at a space, and finds its parts only at ASCII punctuation. This mark is put at the other
 * places where a word ends. The reader's script takes it out again, with the space that may follow it.
 */
export const BREAK = '|^~';

/** The scripts that put no spaces between words. */
export const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;
/** A long run of letters is cut, since the segmenter's time grows with the square of its length. */
export const LETTERS = /[\p{L}\p{M}\p{N}]{1,500}/gu;

const NOT_ASCII = /\P{ASCII}/u;
/** Dashes, curly apostrophes, soft hyphens and the like, with letters on both sides. */
const INNER_PUNCTUATION = /(?<=[\p{L}\p{M}\p{N}])[\p{P}\p{Sm}\u00ad\u200b]+(?=[\p{L}\p{N}])/gu;

const segmenter = lazy(() => new Intl.Segmenter('en', { granularity: 'word' }));

function segmented(letters: string, offset: number, text: string): string {
  if (!UNSPACED.test(letters)) return letters;
  const words = Array.from(segmenter().segment(letters), ({ segment }) => segment);
  const startsWord = offset === 0 || text[offset - 1] === ' ';
  return (startsWord ? words : ['', ...words]).join(`${BREAK} `);
}

/** Plain text in which Pagefind will find each word. */
export function withBreaks(text: string): string {
  if (!NOT_ASCII.test(text)) return text;
  const spaced = UNSPACED.test(text) ? text.replace(LETTERS, segmented) : text;
  return spaced.replace(INNER_PUNCTUATION, (marks) => (NOT_ASCII.test(marks) ? BREAK + marks + BREAK : marks));
}

/**
 * The endings of the words in Chinese characters, in text from `withBreaks`. Pagefind matches the start of a word,
 * and readers divide such text in more ways than the dictionary does.
 */
export function wordEndingsIn(text: string): string[] {
  if (!NOT_ASCII.test(text)) return [];
  const endings = new Set<string>();
  for (const word of text.match(/\p{sc=Han}{2,}/gu) ?? []) {
    const letters = [...word];
    for (let at = 1; at < letters.length; at++) endings.add(letters.slice(at).join(''));
  }
  return [...endings];
}
