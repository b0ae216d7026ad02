import type { Tiddler } from '../../model/tiddler.ts';
import { fromJson, isJsonObject, type JsonObject } from '../formats/json.ts';
import { parseWholeWiki } from '../kinds/file-source.ts';
import { makeTiddlers, type ProblemSink } from '../raw-tiddler.ts';
import type { BagContent } from '../source.ts';
import { HttpError } from './http.ts';

/** Gives the body of a reply, from a server or from the copy of one. */
export type Get = (url: URL) => Promise<string>;

const PARALLEL_REQUESTS = 6;
const COLLECTION_PATH = /\/tiddlers(?:\.json|\/)?$/;
const SEARCH_PATH = /\/search(?:\.json)?$/;
/** TW5's mark on a tiddler whose text is still on the server. */
const SKINNY = '_is_skinny';
/** What TW5 counts as an image. */
const IMAGE_TYPE = /^image\/|^application\/pdf$/;

const encode = (name: string): string => encodeURIComponent(name.toWellFormed());

const isFinalAnswer = (error: unknown): error is HttpError =>
  error instanceof HttpError && (error.kind === 'missing' || error.kind === 'refused');

function withPath(url: URL, pathname: string, search = url.search): URL {
  return Object.assign(new URL(url), { pathname, search });
}

/** The first JSON among addresses for one thing: a server goes by `Accept`, and a static site needs the extension. */
async function getJson(urls: readonly URL[], get: Get, check = (data: unknown) => data): Promise<unknown> {
  let failure: HttpError | undefined;
  for (const url of urls) {
    try {
      return check(JSON.parse(await get(url)));
    } catch (error) {
      if (error instanceof SyntaxError) failure ??= new HttpError('missing', 'the reply is not valid JSON');
      else if (isFinalAnswer(error)) failure ??= error;
      else throw error;
    }
  }
  throw failure;
}

/** Where the server that sent a reply has single tiddlers. Their `uri` is not asked: it may name another host. */
function folderOf({ pathname }: URL, bag: unknown): string {
  if (COLLECTION_PATH.test(pathname)) return pathname.replace(COLLECTION_PATH, '/tiddlers/');
  const top = pathname.replace(/\/(?:(?:bags|recipes)\/[^/]+\/tiddlers\b.*|search|[^/]*\.(?:html?|json))?$/, '');
  return `${top}/${typeof bag === 'string' && bag !== 'default' ? `bags/${encode(bag)}` : 'recipes/default'}/tiddlers/`;
}

function isWhole(data: unknown, title: string): boolean {
  if (!isJsonObject(data) || SKINNY in data) return false;
  if (data.title !== undefined && String(data.title).normalize() !== title.normalize()) return false;
  // A tiddler of TW5's, whose tags are no list, may have no text at all. One of TiddlyWeb's always has.
  return typeof data.text === 'string' || (data.title !== undefined && !Array.isArray(data.tags));
}

/** One tiddler with its text, from the server that sent `list` without it. */
async function getWhole(list: URL, title: string, bag: unknown, get: Get): Promise<JsonObject> {
  // Reading a wiki composes the accents of its titles.
  const urls = [...new Set([title, title.normalize('NFD')])].map(encode).flatMap((name) => {
    const both = [name, `${name}.json`].map((segment) => withPath(list, folderOf(list, bag) + segment, ''));
    // TiddlyWeb takes a known extension off a title, and a URL takes `..` for the folder above.
    return /\.(?:json|html|txt|atom|wiki)$|^\.{0,2}$/.test(name) ? both.reverse() : both;
  });
  const check = (data: unknown): unknown => {
    if (!isWhole(data, title)) throw new HttpError('missing', 'the reply does not hold it');
    return data;
  };
  try {
    return { ...((await getJson(urls, get, check)) as JsonObject), title };
  } catch (error) {
    if (!(error instanceof HttpError)) throw error;
    throw new HttpError(error.kind, `"${title}" came without its text, and when asked for it ${error.message}`);
  }
}

async function mapInParallel<Item, Made>(items: readonly Item[], make: (item: Item) => Promise<Made>): Promise<Made[]> {
  const made: Made[] = [];
  const queue = items.entries();
  const work = async () => {
    for (const [index, item] of queue) made[index] = await make(item);
  };
  await Promise.all(Array.from({ length: PARALLEL_REQUESTS }, work));
  return made;
}

const lacksText = (item: unknown): item is JsonObject =>
  isJsonObject(item) &&
  typeof item.title === 'string' &&
  (item.text === undefined || item.text === null || SKINNY in item);

/** A server's list of tiddlers. Those that it gave without their text are fetched one by one. */
async function fromList(items: readonly unknown[], list: URL, get: Get, file: string, report: ProblemSink) {
  const wholes = await mapInParallel(items, async (item) =>
    lacksText(item)
      ? { ...item, [SKINNY]: undefined, ...(await getWhole(list, String(item.title), item.bag, get)) }
      : item,
  );
  return { layers: [makeTiddlers(wholes.map(fromJson), file, report)] };
}

async function getList(url: URL, get: Get): Promise<unknown[]> {
  // TiddlyWeb reads a query that holds a semicolon by its semicolons alone.
  const separator = url.search.includes(';') ? ';' : '&';
  const search = /[?&;]fat=/.test(url.search) ? url.search : `${url.search && url.search + separator}fat=1`;
  const path = url.pathname.replace(/\/$/, '');
  const list = withPath(url, path, search);
  const items = await getJson(path.endsWith('.json') ? [list] : [list, withPath(list, `${path}.json`)], get);
  if (!Array.isArray(items)) throw new HttpError('missing', 'the reply is not a JSON list of tiddlers');
  return items;
}

/** The items of a reply that is a server's list with texts left out. An export's revisions are text, or absent. */
function skinnyListIn(body: string): unknown[] | undefined {
  try {
    const items = [JSON.parse(body)].flat();
    const isServed = ({ revision, permissions, uri, bag }: JsonObject): boolean =>
      typeof revision === 'number' || Array.isArray(permissions) || (uri !== undefined && bag !== undefined);
    return items.some((item) => lacksText(item) && isServed(item)) ? items : undefined;
  } catch {
    return undefined;
  }
}

/** A whole wiki. TW5's lazy pages leave out the texts of all notes or of pictures, and mark them only if they can sync. */
async function fromWiki(wiki: BagContent, page: URL, get: Get, file: string, report: ProblemSink): Promise<BagContent> {
  const tiddlers = wiki.layers.flat();
  const isNote = ({ title, type }: Tiddler): boolean =>
    wiki.wikitext === 'tw5' && !title.startsWith('$:/') && type !== 'application/javascript';
  const isAllLazy = tiddlers.every((tiddler) => !isNote(tiddler) || !tiddler.text);
  const complete = async (tiddler: Tiddler): Promise<Tiddler[]> => {
    const { title, text, type, fields } = tiddler;
    const isBlank = isNote(tiddler) && !text && !fields._canonical_uri;
    const isLazy = SKINNY in fields || (isBlank && isAllLazy);
    if (!isLazy && !(isBlank && IMAGE_TYPE.test(type ?? ''))) return [tiddler];
    try {
      return makeTiddlers([fromJson(await getWhole(page, title, undefined, get))], file, report);
    } catch (error) {
      // A wiki on a static host may simply hold an empty picture.
      if (!isLazy && isFinalAnswer(error)) return [tiddler];
      throw error;
    }
  };
  return { ...wiki, layers: [(await mapInParallel(tiddlers, complete)).flat()] };
}

/** The tiddlers at an address, each with its text. Throws an `HttpError` if any cannot be had. */
export async function collect(url: URL, get: Get, file: string, report: ProblemSink): Promise<BagContent> {
  const isList = COLLECTION_PATH.test(url.pathname) || (SEARCH_PATH.test(url.pathname) && /[?&;]q=/.test(url.search));
  if (isList) return fromList(await getList(url, get), url, get, file, report);
  const body = await get(url);
  const items = skinnyListIn(body);
  if (items) return fromList(items, url, get, file, report);
  return fromWiki(parseWholeWiki(body, file, report), url, get, file, report);
}
