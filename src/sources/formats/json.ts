import { lineAt, messageOf } from '../../model/diagnostics.ts';
import { LIMITS } from '../../model/limits.ts';
import { formatTitleList } from '../../model/tiddler.ts';
import { foldFieldNames, type ProblemSink, type RawTiddler } from '../raw-tiddler.ts';

export type JsonObject = Readonly<Record<string, unknown>>;

/** What a TiddlyWeb server says about a tiddler, as opposed to what its author wrote. */
const SERVER_KEYS = new Set(['fields', 'revision', 'recipe', 'permissions', 'uri', 'render']);

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** V8 gives either the position of a fault, or ten characters on each side of it. */
function positionOf(cause: string, source: string): number {
  const [, position, isCut, excerpt] =
    /at position (\d+)|, (\.\.\.)?"(.*)"(?:\.\.\.)? is not valid JSON$/s.exec(cause) ?? [];
  if (position) return Number(position);
  const start = isCut && excerpt ? source.indexOf(excerpt) : -1;
  return start === -1 ? -1 : start + 10;
}

/** The value, or `undefined` once the fault is reported as an error. */
export function parseJson(source: string, report: ProblemSink): unknown {
  try {
    const data: unknown = JSON.parse(source);
    if (isTooDeep(data)) throw new Error(`it is nested more than ${LIMITS.nesting} levels deep`);
    return data;
  } catch (error) {
    const cause = messageOf(error);
    const position = positionOf(cause, source);
    report({
      severity: 'error',
      code: 'bad-json',
      message: `This is not valid JSON: ${cause.replace(/(?: in JSON)? at position .*|, (?:\.\.\.)?".*/s, '')}.`,
      hint: 'Look for a missing quote or bracket, a comment, or a comma after the last item.',
      ...(position !== -1 && { line: lineAt(source, position) }),
    });
    return undefined;
  }
}

function isTooDeep(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth > LIMITS.nesting || Object.values(value).some((inner) => isTooDeep(inner, depth + 1));
}

function textOf(value: unknown): string {
  if (typeof value !== 'object') return String(value);
  if (value instanceof Date) return value.toISOString();
  const isList = Array.isArray(value) && value.every((item) => typeof item === 'string');
  return isList ? formatTitleList(value) : JSON.stringify(value);
}

/** One tiddler in TW5's flat shape or in TiddlyWeb's, with its `fields`. */
export function fromJson(item: unknown): RawTiddler {
  const fields = new Map<string, string>();
  if (!isJsonObject(item)) return { fields };
  const custom = isJsonObject(item.fields) ? item.fields : undefined;
  const isTiddlyWeb = custom !== undefined || Array.isArray(item.permissions) || typeof item.revision === 'number';
  const own = Object.entries(item).filter(([name]) => !(isTiddlyWeb && SERVER_KEYS.has(name)));
  for (const [name, value] of [...Object.entries(custom ?? {}), ...own]) {
    if (value !== null && value !== undefined) fields.set(name, textOf(value));
  }
  foldFieldNames(fields);
  const tags = item.tags ?? item.Tags;
  return Array.isArray(tags)
    ? { fields, tags: tags.filter((tag) => tag !== null && tag !== '').map(textOf) }
    : { fields };
}

/** Tells a tiddler from other data that happens to have a title. */
function isTiddler(item: unknown): boolean {
  if (!isJsonObject(item)) return false;
  const title = item.title ?? item.Title;
  if (typeof title !== 'string' && typeof title !== 'number') return false;
  return (
    typeof item.text === 'string' ||
    (isJsonObject(item.fields) && Array.isArray(item.tags)) ||
    Object.entries(item).every(([name, value]) => typeof value === 'string' || name === 'tags' || name === 'revision')
  );
}

/** The tiddlers of an export: a list, a single one, or either under `tiddlers`. Other data gives `undefined`. */
export function tiddlersInJson(data: unknown): RawTiddler[] | undefined {
  if (isTiddler(data)) return [fromJson(data)];
  const inner = isJsonObject(data) ? data.tiddlers : data;
  const items = isJsonObject(inner) ? Object.values(inner) : inner;
  return Array.isArray(items) && (items.length === 0 || items.some(isTiddler)) ? items.map(fromJson) : undefined;
}
