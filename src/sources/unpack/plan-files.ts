import { posix } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Bag } from '../../model/bag.ts';
import { baseTypeOf, isBinaryType, WIKITEXT_TYPES, wikitextOf } from '../../model/content-types.ts';
import { digestOf } from '../../model/digest.ts';
import { decodeText } from '../../model/encoding.ts';
import { LIMITS } from '../../model/limits.ts';
import { FILE_TITLE_PREFIX, type StoredFile, TEXT_PROPERTIES, type Tiddler } from '../../model/tiddler.ts';
import { bytesOf } from '../../wiki/entry.ts';
import { isSystemTitle } from '../bag-builder.ts';
import { BAG_FILE } from '../bag-file.ts';
import { extensionFor, extensionOf, isForeignFolder, typeOfFile } from '../file-types.ts';
import { formatFrontMatter } from '../formats/front-matter.ts';
import { formatFields, formatTags, parseFields } from '../formats/tid.ts';
import { encodeName, formatRecipe } from '../formats/tiddlyweb-text.ts';
import { CORE_FILE } from '../named-core.ts';
import { composeAccents, makeTiddler, type ProblemSink, type RawTiddler } from '../raw-tiddler.ts';
import { NOTE_PARSERS, UNKNOWN_TYPE } from '../read-file.ts';
import type { Sources } from '../source-reader.ts';
import { FileNames, fileNameOf } from './file-names.ts';

/** Content, or a file to copy, by path with forward slashes. */
export type PlannedFiles = Map<string, string | Uint8Array | StoredFile>;

/** Everything but the text, in the order that a file shows it. */
function headerOf(tiddler: Tiddler): [string, string][] {
  const { title, tags, fields } = tiddler;
  const properties = TEXT_PROPERTIES.filter((name) => name !== 'bag').map((name) => [name, tiddler[name]]);
  const filled = [['title', title], ['tags', formatTags(tags)], ...properties].filter(([, value]) => value);
  return [...(filled as [string, string][]), ...Object.entries(fields)];
}

/** Whether a file would give the tiddler back, with no complaint. */
function readsBack(
  tiddler: Tiddler,
  content: string,
  parse: (source: string, report: ProblemSink) => RawTiddler | undefined,
): boolean {
  const bytes = Buffer.from(content);
  let hasProblem = bytes.length > LIMITS.noteBytes || content.includes('\0');
  const report = () => {
    hasProblem = true;
  };
  const raw = parse(decodeText(bytes), report);
  const read = raw && makeTiddler(raw, raw.fields.get('title')?.trim() ?? '', { file: '' }, report);
  const essence = (one: Tiddler) => [headerOf(one), one.tags, one.text];
  return read !== undefined && !hasProblem && isDeepStrictEqual(essence(read), essence(tiddler));
}

/** The most readable form that loses nothing. JSON holds anything. */
function formatNote(tiddler: Tiddler): { extension: string; content: string } {
  const header = headerOf(tiddler);
  const forms = [{ extension: 'tid', content: `${formatFields(header)}\n${tiddler.text}` }];
  if (tiddler.type && wikitextOf(tiddler.type) === 'markdown') {
    const fields = header
      .filter(([name, value]) => name !== 'type' || value !== WIKITEXT_TYPES.markdown)
      .map(([name, value]) => [name, name === 'tags' ? tiddler.tags : value] as const);
    const content = formatFrontMatter(fields) + tiddler.text;
    forms.unshift({ extension: extensionOf(tiddler.origin?.path ?? '') === 'markdown' ? 'markdown' : 'md', content });
  }
  const form = forms.find(({ extension, content }) =>
    readsBack(tiddler, content, (source, report) =>
      NOTE_PARSERS.get(extension)?.(source, report, tiddler.origin?.path),
    ),
  );
  if (form) return form;
  const { bag: _bag, origin: _origin, stored, ...plain } = tiddler;
  const text = stored ? bytesOf(tiddler).toString(isBinaryType(tiddler.type) ? 'base64' : 'utf8') : tiddler.text;
  return { extension: 'json', content: `${JSON.stringify([{ ...plain, text }], null, 2)}\n` };
}

/** The bytes of a tiddler that can be a real file with a `.meta` beside it. */
function binaryOf(tiddler: Tiddler): StoredFile | Uint8Array | undefined {
  const header = formatFields(headerOf(tiddler));
  if (!readsBack({ ...tiddler, text: '' }, header, (source, report) => ({ fields: parseFields(source, report) })))
    return undefined;
  if (tiddler.stored || !isBinaryType(tiddler.type)) return tiddler.stored;
  const bytes = bytesOf(tiddler);
  return bytes.length > 0 && bytes.toString('base64') === tiddler.text.replace(/\s/g, '') ? bytes : undefined;
}

/** Where a tiddler was in its folder, so that relative links between notes and pictures still hold. */
function keptPath({ origin }: Tiddler): string | undefined {
  const path = origin?.path;
  return path && !posix.isAbsolute(path) && !path.split('/').slice(0, -1).some(isForeignFolder) ? path : undefined;
}

function isBareFile(tiddler: Tiddler): boolean {
  return Boolean(
    tiddler.stored &&
      headerOf(tiddler).length === 2 &&
      tiddler.title === composeAccents(keptPath(tiddler) ?? '') &&
      tiddler.type === (typeOfFile(tiddler.title) ?? UNKNOWN_TYPE),
  );
}

function planTiddlers(tiddlers: readonly Tiddler[]): PlannedFiles {
  const files: PlannedFiles = new Map();
  const names = new FileNames();
  // A bare file is titled by its path, so it has first claim to that.
  const bare = new Set(tiddlers.filter(isBareFile));
  for (const { title, stored } of bare) {
    names.take(title);
    if (stored) files.set(title, stored);
  }
  for (const tiddler of tiddlers.filter((one) => !bare.has(one))) {
    const { title } = tiddler;
    const kept = keptPath(tiddler);
    const name = kept ?? fileNameOf(title.startsWith(FILE_TITLE_PREFIX) ? posix.basename(title) : title);
    const stem = name.slice(0, name.length - posix.extname(name).length);
    const bytes = binaryOf(tiddler);
    if (bytes) {
      const type = baseTypeOf(tiddler.type ?? '');
      const fits = typeOfFile(name) === type;
      const extension = fits ? posix.extname(name).slice(1) : (extensionFor(type) ?? 'bin');
      const path = names.choose(fits || kept ? stem : name, extension, title);
      files.set(path, bytes).set(`${path}.meta`, formatFields(headerOf(tiddler)));
    } else {
      const { extension, content } = formatNote(tiddler);
      files.set(names.choose(kept ? stem : name, extension, title), content);
    }
  }
  return files;
}

function planBag({ description, policy, wikitext, tiddlers, core }: Bag, needsBagFile: boolean): PlannedFiles {
  const files = planTiddlers(tiddlers);
  const guess = tiddlers.some(({ title }) => isSystemTitle(title)) ? 'tw5' : 'classic';
  const coreName = core && (files.has(CORE_FILE) ? `_${digestOf(core.html).slice(0, 8)}${CORE_FILE}` : CORE_FILE);
  if (core && coreName) files.set(coreName, core.html);
  if (needsBagFile || core || description || Object.keys(policy).length > 0 || wikitext !== guess)
    files.set(BAG_FILE, `${JSON.stringify({ description, policy, wikitext, core: coreName }, null, 2)}\n`);
  return files;
}

/** Files that read back as these sources: one folder for a bag, or `bags/` and `recipes/` for a store. */
export function planFiles({ bags, recipes }: Pick<Sources, 'bags' | 'recipes'>, isStore: boolean): PlannedFiles {
  const [first] = bags;
  if (first && !isStore) return planBag(first, false);
  const files: PlannedFiles = new Map();
  for (const bag of bags) {
    for (const [path, content] of planBag(bag, true)) files.set(`bags/${encodeName(bag.name)}/${path}`, content);
  }
  for (const recipe of recipes) files.set(`recipes/${encodeName(recipe.name)}`, formatRecipe(recipe));
  return files;
}
