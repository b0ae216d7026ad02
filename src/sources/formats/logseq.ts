// Logseq's pages: Markdown outlines with `name:: value` lines, in files whose names spell their titles.
import { slugOf } from '../../model/slug.ts';
import { formatTitleList } from '../../model/tiddler.ts';
import { composeAccents, type RawTiddler } from '../raw-tiddler.ts';

const PROPERTY = /^([ \t]*(?:- +)?)([\p{L}_][\p{L}\p{N}_.*+!?$%&=<>-]*)::(?:[ \t]+(.*)|$)/u;
/** Logseq escapes only the signs that a disk refuses, or that it uses itself. */
const NAME_ESCAPE = /___|%(?:2[235AEF]|3[ACEF]|5[CF]|7C)/gi;
const PAGE_FOLDER = /(?:^|[\\/])(?:pages|journals)[\\/][^\\/]*$/;
const BLOCK_STATE = /^[ \t]*(?:- +)?(?:id:: [\da-f]{8}-[\da-f-]{27}|collapsed:: (?:true|false))[ \t]*$/m;
const PAGE_SETTING = /^(?:title|alias|tags|public|icon|filters|exclude-from-graph-view)$/;
/** The properties that Logseq keeps for itself, and does not show. */
const HIDDEN =
  /^(?:id|custom-id|collapsed|heading|background-(?:color|image)|(?:created|updated|last-modified)-at|template-including-parent|todo|doing|now|later|done|ls-type|(?:query|card|hl)-.*|logseq\..*)$/;
/** These mean something else to tidpress than to Logseq. */
const RESERVED = /^(?:text|bag|type|slug|aliases|permalink)$/;
const VERBATIM_START = /^[ \t]*(?:- +)?(?:(`{3,}(?=[^`]*$)|~{3,})|#\+BEGIN_(SRC|EXAMPLE|QUERY)\b)/i;
/** A heading with no bullet has its blocks indented below it, where Markdown would take them for code. */
const HEADING_WITH_BLOCKS = /^(#+ .*\n(?:\*\*.*\n)*)(\t- .*(?:\n\t.*)*)/gm;

interface Property {
  /** The indent and bullet before it. */
  readonly prefix: string;
  readonly written: string;
  readonly name: string;
  readonly value: string;
}

function readProperty(line: string): Property | undefined {
  const [, prefix = '', written, value = ''] = PROPERTY.exec(line) ?? [];
  return written
    ? { prefix, written, name: written.toLowerCase().replaceAll('_', '-'), value: value.trim() }
    : undefined;
}

/** The page's own properties are those of its first block, when that holds nothing else. */
function readPageProperties(lines: readonly string[]): { properties: Property[]; end: number } {
  const properties: Property[] = [];
  let end = Math.max(
    0,
    lines.findIndex((line) => line.trim()),
  );
  for (; end < lines.length; end++) {
    const property = readProperty(lines[end] ?? '');
    if (!property || (properties.length > 0 && property.prefix.includes('-'))) break;
    properties.push(property);
  }
  return { properties, end };
}

/** `a b, [[c, d]] #e` names three pages. */
function pagesIn(value: string): string[] {
  const names = value.matchAll(/#?\[\[(.{1,300}?)\]\]|#([^\s,，]+)|((?:(?!\[\[|\s#)[^,，])+)/g);
  return Array.from(names, ([, link, tag, words]) => (link ?? tag ?? words ?? '').trim()).filter(Boolean);
}

function addField(raw: RawTiddler, { name, value }: Property): void {
  const field = RESERVED.test(name) ? `note.${name}` : name;
  if (name === 'tags') raw.tags = [...(raw.tags ?? []), ...pagesIn(value)];
  else if (name === 'alias' && !raw.fields.has(name)) raw.fields.set(name, formatTitleList(pagesIn(value)));
  else if (!raw.fields.has(field)) raw.fields.set(field, /^\[\[([^[\]]+)\]\]$/.exec(value)?.[1] ?? value);
}

/** The text as Logseq shows it: the author's properties on lines of their own, and none of its own or its time logs. */
function showProperties(lines: readonly string[], pageEnd: number): string[] {
  const shown: string[] = [];
  let closer: string | undefined;
  let logEnd = -1;
  let breaksBefore = false;
  for (const [index, line] of lines.entries()) {
    if (!closer && index > logEnd && line.trim() === ':LOGBOOK:') {
      let end = index + 1;
      while (/^\s*(?:CLOCK:|[*-] State )/.test(lines[end] ?? '')) end++;
      if (lines[end]?.trim() === ':END:') logEnd = end;
    }
    if (index <= logEnd) continue;
    const property = closer ? undefined : readProperty(line);
    if (property && (HIDDEN.test(property.name) || (index < pageEnd && PAGE_SETTING.test(property.name)))) {
      // The rest of the block still needs its bullet.
      const hasMore = index >= pageEnd || /^[ \t]/.test(lines[pageEnd] ?? '');
      if (property.prefix.includes('-') && hasMore) shown.push(property.prefix.trimEnd());
      continue;
    }
    const previous = shown.at(-1);
    const isSameBlock = /^\s*(?!- |-$)\S/.test(line) && previous && /[^\s-]/.test(previous);
    if (isSameBlock && (property || breaksBefore)) shown[shown.length - 1] += '  ';
    breaksBefore = property !== undefined;
    shown.push(property ? `${property.prefix}**${property.written}:** ${property.value}` : line);
    const [, fence, block] = closer ? [] : (VERBATIM_START.exec(line) ?? []);
    if (closer && line.trim().toUpperCase().startsWith(closer)) closer = undefined;
    else closer ??= fence ?? (block && `#+END_${block.toUpperCase()}`);
  }
  return shown;
}

/** Obsidian's Dataview has such lines too, and shows them as they are. So one sign alone does not make a Logseq page. */
function isLogseqPage(
  path: string,
  isEscaped: boolean,
  properties: readonly Property[],
  rest: readonly string[],
): boolean {
  const isOutline = rest.every((line) => /^(?:$|[ \t]|-(?: |$)|#+ )/.test(line));
  const hasSetting = properties.some(({ name }) => PAGE_SETTING.test(name));
  return [PAGE_FOLDER.test(path), isEscaped, hasSetting, isOutline].filter(Boolean).length > 1;
}

/** If a Markdown note is a Logseq page, gives it the title, fields and text that it has there. */
export function applyLogseq(raw: RawTiddler, path: string): void {
  const { fields } = raw;
  const text = fields.get('text') ?? '';
  if (!/::|:LOGBOOK:|\n\t- /.test(text) && !/___|%/.test(path)) return;
  const fileName = path.replace(/^.*[\\/]|\.\w+$/gs, '');
  const name = fileName.replace(NAME_ESCAPE, (sign) => (sign === '___' ? '/' : decodeURIComponent(sign)));
  const lines = text.split('\n');
  const { properties, end } = readPageProperties(lines);
  const shown = showProperties(lines, end);
  const hasState = shown.length < lines.length && BLOCK_STATE.test(text);
  if (!hasState && !isLogseqPage(path, name !== fileName, properties, lines.slice(end))) {
    // Whatever wrote it, this line is meant to hide the note.
    for (const property of properties) if (property.name === 'public') addField(raw, property);
    return;
  }
  const isNamedByFile = !fields.get('title')?.trim();
  for (const property of properties) addField(raw, property);
  if (name !== fileName) raw.name = name;
  // The address follows the file's name, so that a title does not move it.
  const slug = slugOf(composeAccents(fileName));
  const title = fields.get('title')?.trim() || name;
  if (isNamedByFile && fileName && !fields.has('slug') && title !== fileName) {
    raw.addressTitle = composeAccents(fileName);
    if (slugOf(title) !== slug) fields.set('slug', slug);
  }
  const outdent = (_all: string, heading: string, blocks: string) => heading + blocks.replace(/^\t/gm, '');
  fields.set('text', shown.join('\n').replace(HEADING_WITH_BLOCKS, outdent));
  // Lines that go from the top only shift the rest. Those that go from the middle put it out of step.
  const dropped = lines.length - shown.length;
  if (dropped > end || (dropped > 0 && showProperties(lines.slice(end), 0).length !== lines.length - end))
    delete raw.textLine;
  else if (raw.textLine) raw.textLine += dropped;
}
