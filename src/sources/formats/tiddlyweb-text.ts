import { GUEST, type Policy } from '../../model/policy.ts';
import type { Recipe, RecipeLine } from '../../model/recipe.ts';
import { decodeUrl } from '../../model/urls.ts';
import { isWindowsDevice } from '../../model/windows-names.ts';
import { toPolicy } from '../bag-file.ts';
import type { ProblemSink, RawTiddler } from '../raw-tiddler.ts';
import { parseJson } from './json.ts';
import { parseTid } from './tid.ts';

/** A name that any disk takes, and `decodeUrl` reads. */
export function encodeName(name: string): string {
  const encodeByte = (character: string) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  const encoded = encodeURIComponent(name.toWellFormed()).replace(/[.*~]/g, encodeByte);
  return isWindowsDevice(encoded) ? encoded.replace(/./, encodeByte) : encoded;
}

/** One revision of a tiddler, in TiddlyWeb's text format. */
export function parseRevision(source: string, report: ProblemSink): RawTiddler {
  const raw = parseTid(source, report);
  for (const [name, value] of raw.fields) {
    if (name === 'text') raw.fields.set(name, value.trimEnd());
    else if (value === '') raw.fields.delete(name);
    else if (name !== 'tags') raw.fields.set(name, value.replaceAll('\\n', '\n'));
  }
  return raw;
}

function parseRecipeLine(text: string): RecipeLine {
  const [address = '', ...query] = text.split('?');
  const encoded = /^\/bags\/([^/]*)/.exec(address)?.[1];
  const filter = query.join('?');
  return { bag: encoded === undefined ? address : decodeUrl(encoded), ...(filter && { filter }) };
}

/** A recipe in TiddlyWeb's text format: optional headers, and then a bag and its filter on each line. */
export function parseRecipe(name: string, source: string, report: ProblemSink): Recipe {
  let description = '';
  let policy: Policy = {};
  const lines: RecipeLine[] = [];
  for (const [index, text] of source.split('\n').entries()) {
    const [, key, value = ''] = (lines.length === 0 && /^\s*(desc|policy):(.*)$/is.exec(text)) || [];
    const reportHere: ProblemSink = (problem) => report({ ...problem, line: index + 1 });
    if (key?.toLowerCase() === 'desc') description = value.trim();
    else if (key) policy = toPolicy(parseJson(value, reportHere), reportHere);
    else if (text.trim()) lines.push(parseRecipeLine(text.trim()));
  }
  return { name, description, lines, policy, path: '', as: GUEST, variables: {} };
}

/** The text that `parseRecipe` reads. */
export function formatRecipe({ description, policy, lines }: Recipe): string {
  const body = lines.map(({ bag, filter }) => {
    const address = /^https?:/.test(bag) ? bag : `/bags/${encodeName(bag)}/tiddlers`;
    return typeof filter === 'string' ? `${address}?${filter}\n` : `${address}\n`;
  });
  return `desc: ${description}\npolicy: ${JSON.stringify(policy)}\n\n${body.join('')}`;
}
