import { createReadStream } from 'node:fs';
import type { Settings } from '../config/settings.ts';
import { codeOf, messageOf } from '../model/diagnostics.ts';
import { decodeText } from '../model/encoding.ts';
import { LIMITS } from '../model/limits.ts';
import { extensionOf } from '../sources/file-types.ts';
import { isWikklyItem, parseWikklyItem } from '../sources/formats/wikkly-item.ts';
import type { ProblemSink, RawTiddler } from '../sources/raw-tiddler.ts';
import { NOTE_PARSERS, parserOfType } from '../sources/read-file.ts';

export const STANDARD_INPUT = '-';

const CAUSES: Readonly<Record<string, string>> = { ENOENT: 'there is no such file', EISDIR: 'it is a folder' };

/** As a stream, since a file may be a pipe, whose size nobody knows. */
async function readAll(file: string, report: ProblemSink): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of file === STANDARD_INPUT ? process.stdin : createReadStream(file)) {
    size += chunk.length;
    if (size > LIMITS.noteBytes) throw new Error(`it is larger than the limit of ${LIMITS.noteBytes} bytes`);
    chunks.push(chunk);
  }
  const text = decodeText(Buffer.concat(chunks), undefined, report);
  if (text.includes('\0')) throw new Error('it holds NUL bytes, so it is not text');
  return text;
}

/** A note, in a built-in format or a plugin's, has fields above its text. Anything else is text alone. */
export async function readInput(
  file: string,
  isMarkdown: boolean,
  { noteTypes = {} }: Settings,
  report: ProblemSink,
): Promise<RawTiddler | undefined> {
  let source: string;
  try {
    source = await readAll(file, report);
  } catch (error) {
    report({
      severity: 'error',
      code: 'unreadable',
      message: `This cannot be read: ${CAUSES[codeOf(error) ?? ''] ?? messageOf(error)}.`,
      hint: 'Name a file of wikitext. A whole wiki goes after --collection.',
    });
    return undefined;
  }
  const noteType = Object.hasOwn(noteTypes, extensionOf(file)) && noteTypes[extensionOf(file)];
  if (noteType) return parserOfType(noteType)(source, report);
  if (isWikklyItem(source)) return parseWikklyItem(source, report);
  const parse = NOTE_PARSERS.get(extensionOf(file)) ?? (isMarkdown ? NOTE_PARSERS.get('md') : undefined);
  return parse ? parse(source, report, file) : { fields: new Map([['text', source]]), textLine: 1 };
}
