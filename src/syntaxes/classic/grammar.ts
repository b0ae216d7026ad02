import { lazy } from '../../model/lazy.ts';
import { Grammar, Parser, type Rule } from './parser.ts';
import { codeFence, headingRule, proseComments, quoteBlock, script } from './rules/blocks.ts';
import { characterFormats, classRule, dashRule, isSpaceOrEnd, styledRule } from './rules/formats.ts';
import { bracketLink, CLASSIC_SCHEMES, image, urlRule } from './rules/links.ts';
import { listRule, quoteLines } from './rules/lists.ts';
import { breakTagRule, code, comment, dashes, entityRule, html, newline, rawText, ruleTag } from './rules/literals.ts';
import { macro } from './rules/macro.ts';
import { spaceRules } from './rules/spaces.ts';
import { tableRule } from './rules/table.ts';
import { wikiWord } from './rules/wiki-words.ts';
import * as wikkly from './rules/wikkly.ts';
import type { SourceText } from './source.ts';
import type { SyntaxNode } from './tree.ts';

export type Dialect = 'classic' | 'wikkly';

/** Of the rules that start with the same character, the earlier wins. */
const CLASSIC_RULES: readonly Rule[] = [
  tableRule('start'),
  headingRule(/!{1,6}/y, 'start'),
  listRule('*#;:', /([*#;:]+)/y, 'start'),
  quoteBlock,
  quoteLines,
  dashes,
  codeFence,
  ...proseComments,
  script,
  ruleTag,
  macro,
  bracketLink,
  wikiWord,
  urlRule(CLASSIC_SCHEMES, /[\s'"]/),
  image,
  html,
  comment,
  dashRule((parser, start) => isSpaceOrEnd(parser, start + 2) || parser.closerAt(start + 2) > 0),
  ...characterFormats,
  code,
  styledRule(),
  classRule(/\{\{([-\w\s]+)\{(\n?)/y),
  newline,
  breakTagRule(/<br ?\/?>/y),
  rawText,
  entityRule(/&#?[a-zA-Z\d]{2,8};/y),
];

/** Each takes the place of Classic's rule of the same name. */
const WIKKLY_SWAPS: readonly Rule[] = [
  tableRule('indented'),
  headingRule(/!+/y, 'indented'),
  listRule('*#;:•', /[ \t]*([*•]+|#+|;+|:+)/y, 'indented'),
  { ...dashes, line: 'indented' },
  { ...script, line: 'indented' },
  wikkly.wikklyMacro,
  wikkly.wikklyLink,
  styledRule({ allowsSpaces: true }),
  wikkly.wikklyWord,
  urlRule('http https ftp file gopher mms news nntp telnet mailto'.split(' '), /[\s'",]/),
  wikkly.wikklyComment,
  dashRule((parser, start) => isSpaceOrEnd(parser, start - 1) && isSpaceOrEnd(parser, start + 2)),
  wikkly.wikklyCode,
  classRule(/\{\{\s*([a-zA-Z_][-\w]+)\s*\{/y, 'wikkly-'),
  wikkly.reflowedNewline,
  breakTagRule(/<br ?\/?>/iy),
  wikkly.nowiki,
  entityRule(/&#?[a-zA-Z\d]{2,31};?/y),
];

const WIKKLY_RULES: readonly Rule[] = [
  wikkly.dotLine,
  wikkly.invisible,
  ...CLASSIC_RULES.map((rule) => WIKKLY_SWAPS.find(({ name }) => name === rule.name) ?? rule),
];

function grammarsOf(rules: readonly Rule[]): Record<'plain' | 'withSpaces', () => Grammar> {
  return { plain: lazy(() => new Grammar(rules)), withSpaces: lazy(() => new Grammar([...spaceRules, ...rules])) };
}

const GRAMMARS = { classic: grammarsOf(CLASSIC_RULES), wikkly: grammarsOf(WIKKLY_RULES) };

/** Parses Classic's markup or WikklyText. It reads nothing of the wiki, and runs nothing. */
export function parse(source: SourceText, dialect: Dialect, hasSpaceLinks = false): SyntaxNode[] {
  return new Parser(source, GRAMMARS[dialect][hasSpaceLinks ? 'withSpaces' : 'plain']()).parseUntil(0, undefined, 0);
}
