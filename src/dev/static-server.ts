import { createReadStream, readFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { extname, join, relative, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { lookup } from 'mrmime';
import { isBinaryType } from '../model/content-types.ts';
import { isInside } from '../model/paths.ts';
import { decodeUrl } from '../model/urls.ts';
import { realPathOf, statOf } from '../sources/disk.ts';

export interface StaticSite {
  /** The built site. */
  readonly folder: string;
  /** The base path. It starts and ends with a slash. */
  readonly base: string;
  /** Changes each HTML page on its way out. `file` is its path in the folder, with forward slashes. */
  readonly transformHtml?: (html: string, file: string) => string;
}

interface Found {
  /** From the site's folder. */
  readonly file: string;
  readonly absolute: string;
  readonly size: number;
}

type Answer = { readonly redirect: string } | { readonly status: number; readonly found?: Found };

const TYPES_MISSING_FROM_TABLE: Readonly<Record<string, string>> = { '.ico': 'image/x-icon', '.flac': 'audio/flac' };

function contentTypeOf(file: string): string {
  const type = lookup(file) ?? TYPES_MISSING_FROM_TABLE[extname(file)] ?? 'application/octet-stream';
  return isBinaryType(type) ? type : `${type}; charset=utf-8`;
}

const isServable = (segment: string): boolean => !/^\.|[/\\\0]/.test(segment);
const segmentsOf = (path: string): string[] => path.split('/').filter(Boolean).map(decodeUrl);

/** A plain file inside the folder, wherever its links lead, with no hidden part in its path. */
function find(folder: string, segments: readonly string[]): Found | undefined {
  if (!segments.every(isServable)) return undefined;
  const [top, absolute] = [realPathOf(folder), realPathOf(join(folder, ...segments))];
  if (!top || !absolute || !isInside(top, absolute)) return undefined;
  const stats = relative(top, absolute).split(sep).every(isServable) ? statOf(absolute) : undefined;
  return stats?.isFile() ? { file: segments.join('/'), absolute, size: stats.size } : undefined;
}

/** The nearest `404.html`, since each recipe has its own. */
function notFound(folder: string, segments: readonly string[]): Answer {
  for (let depth = Math.min(segments.length, 16); depth >= 0; depth--) {
    const found = find(folder, [...segments.slice(0, depth), '404.html']);
    if (found) return { status: 404, found };
  }
  return { status: 404 };
}

function answerTo(path: string, { folder, base }: StaticSite): Answer {
  const all = segmentsOf(path);
  const prefix = segmentsOf(base);
  if (all.length === 0 && prefix.length > 0) return { redirect: base };
  if (prefix.some((segment, index) => segment !== all[index])) return notFound(folder, []);

  const segments = all.slice(prefix.length);
  const index = find(folder, [...segments, 'index.html']);
  if (path.endsWith('/')) return index ? { status: 200, found: index } : notFound(folder, segments);
  const file = find(folder, segments);
  if (file) return { status: 200, found: file };
  if (index) return { redirect: base + segments.map((segment) => `${encodeURIComponent(segment)}/`).join('') };
  const page = segments.length > 0 && find(folder, segments.with(-1, `${segments.at(-1)}.html`));
  return page ? { status: 200, found: page } : notFound(folder, segments);
}

/** The bytes that a `Range` header asks for. One that is not a single range of bytes is ignored, as HTTP allows. */
function rangeOf(header: string | undefined, size: number): { start: number; end: number } | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? [];
  if (!first) return last ? { start: Math.max(0, size - Number(last)), end: size - 1 } : undefined;
  if (last && Number(last) < Number(first)) return undefined;
  return { start: Number(first), end: Math.min(last ? Number(last) : size, size - 1) };
}

async function sendFile(request: IncomingMessage, response: ServerResponse, { absolute, size }: Found): Promise<void> {
  const range = response.statusCode === 200 ? rangeOf(request.headers.range, size) : undefined;
  response.setHeader('Accept-Ranges', 'bytes');
  if (range && range.start >= size) return void response.writeHead(416, { 'Content-Range': `bytes */${size}` }).end();
  if (range) {
    response.statusCode = 206;
    response.setHeader('Content-Range', `bytes ${range.start}-${range.end}/${size}`);
  }
  response.setHeader('Content-Length', range ? range.end - range.start + 1 : size);
  if (request.method === 'HEAD') response.end();
  else await pipeline(createReadStream(absolute, range), response);
}

async function respond(request: IncomingMessage, response: ServerResponse, site: StaticSite): Promise<void> {
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    return void response.writeHead(405, { Allow: 'GET, HEAD' }).end();
  }
  const [, path = '', query = ''] = /^([^?]*)(.*)$/s.exec(request.url ?? '') ?? [];
  const answer = answerTo(path, site);
  // Browsers would otherwise remember a redirect, and the next site on this port may have another base path.
  response.setHeader('Cache-Control', 'no-store');
  if ('redirect' in answer) return void response.writeHead(301, { Location: answer.redirect + query }).end();

  const { status, found } = answer;
  response.statusCode = status;
  response.setHeader('X-Content-Type-Options', 'nosniff');
  response.setHeader('Content-Type', contentTypeOf(found?.file ?? '404.txt'));
  if (!found) response.end('Not found\n');
  else if (site.transformHtml && found.file.endsWith('.html')) {
    response.end(site.transformHtml(readFileSync(found.absolute, 'utf8'), found.file));
  } else await sendFile(request, response, found);
}

/** Answers a request from a built site, as a static host would. It never rejects. */
export async function serveStatic(request: IncomingMessage, response: ServerResponse, site: StaticSite): Promise<void> {
  try {
    await respond(request, response, site);
  } catch {
    // The reader left, or a build replaced the file meanwhile.
    response.destroy();
  }
}
