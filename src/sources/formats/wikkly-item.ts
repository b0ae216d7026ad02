// One file of WikklyText's flat-file store: a comment with an XML header in it, and then the text.
import { WIKITEXT_TYPES } from '../../model/content-types.ts';
import { lineAt } from '../../model/diagnostics.ts';
import type { ProblemSink, RawTiddler } from '../raw-tiddler.ts';
import { decodeEntities } from './html-store.ts';

/** The first comment holds the header, unless it names the encoding. A byte-order mark may be there undecoded. */
const OPENING =
  /^[\s\xef\xbb\xbf\xfe\xff]*(?:\/%\s*encoding:[^%]*%\/\s*)?\/%(?:(?!%\/).){0,1000}?<WikklyContentHeader>/s;
const CLOSING = /<\/WikklyContentHeader>.*?%\/[ \t]*\n?/s;
const PART = /\s*(?:<!--.*?-->|<(\w+)\s*(?:\/>|>([^<]*)<\/\1\s*>))/gsy;
const FIELDS = new Map([
  ['Name', 'title'],
  ['Author', 'modifier'],
  ['Created', 'created'],
  ['Modified', 'modified'],
  ['Tags', 'tags'],
]);

export function isWikklyItem(source: string): boolean {
  return OPENING.test(source);
}

export function parseWikklyItem(source: string, report: ProblemSink): RawTiddler | undefined {
  let at = OPENING.exec(source)?.[0].length ?? 0;
  const fields = new Map<string, string>([['type', WIKITEXT_TYPES.wikkly]]);
  for (const [part, name = '', written = ''] of source.slice(at).matchAll(PART)) {
    const [field, value] = [FIELDS.get(name), decodeEntities(written).trim()];
    if (field === 'tags') fields.set(field, `${fields.get(field) ?? ''} ${value}`);
    else if (field && value) fields.set(field, value);
    else if (name === 'ContentType' && value === 'TiddlyWiki') fields.set('type', WIKITEXT_TYPES.classic);
    at += part.length;
  }
  at += source.slice(at).search(/\S|$/);
  const closing = source.startsWith('</WikklyContentHeader>', at) && CLOSING.exec(source.slice(at));
  if (closing) {
    const end = at + closing[0].length;
    return { fields: fields.set('text', source.slice(end)), head: source.slice(0, end), textLine: lineAt(source, end) };
  }
  report({
    severity: 'error',
    code: 'bad-header',
    line: lineAt(source, at),
    message: 'The WikklyText header cannot be read from here on.',
    hint: 'Write each field as <Tags>one two</Tags>, and end the header with </WikklyContentHeader> and %/.',
  });
  return undefined;
}
