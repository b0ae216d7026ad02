import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, messageOf } from '../../model/diagnostics.ts';
import { decodeText } from '../../model/encoding.ts';

/** A reply, with what it takes to ask later whether it has changed. */
export interface Reply {
  readonly body: string;
  readonly etag?: string | undefined;
  readonly lastModified?: string | undefined;
}

export interface RequestOptions {
  readonly headers: Readonly<Record<string, string>>;
  /** The longest that the server may stay silent. The whole reply may take ten times as long. */
  readonly timeoutMilliseconds: number;
  /** Bytes that may still be received, shared by the requests for one collection. */
  readonly budget: { bytes: number };
  /** The time before which the server wants no request, shared in the same way. */
  readonly pause?: { until: number };
  readonly signal: AbortSignal;
  /** `manual` takes a redirect for a failure. */
  readonly redirect?: RequestRedirect;
}

const RETRY_DELAYS = [200, 800];
/** The longest `Retry-After` that is waited for. A server that asks for more is not tried again. */
const MAX_PAUSE_MILLISECONDS = 60_000;

export class HttpError extends Error {
  override readonly name = 'HttpError';
  /** `down` is retried at once, and `slow` may mend by the next build. The others are final answers. */
  readonly kind: 'down' | 'slow' | 'refused' | 'missing' | 'empty' | 'too-large';
  /** How long the server asked to be left alone. */
  readonly pauseMilliseconds: number;

  constructor(kind: HttpError['kind'], message: string, pauseMilliseconds = 0) {
    super(message);
    this.kind = kind;
    this.pauseMilliseconds = pauseMilliseconds;
  }
}

/** `Retry-After` in milliseconds. It holds seconds, or a date by the server's own clock. */
function pauseOf(headers: Headers): number {
  const wish = headers.get('retry-after') ?? '';
  if (/^\d+(?:\.\d+)?$/.test(wish)) return Number(wish) * 1000;
  return Math.max(0, Date.parse(wish) - (Date.parse(headers.get('date') ?? '') || Date.now())) || 0;
}

function failureOf({ status, headers }: Response): HttpError {
  const message = `the server answered with status ${status}`;
  if (status === 401 || status === 403) return new HttpError('refused', message);
  if (status < 500 && status !== 408 && status !== 429) return new HttpError('missing', message);
  const pause = pauseOf(headers);
  if (pause <= MAX_PAUSE_MILLISECONDS) return new HttpError('down', message, pause);
  return new HttpError('slow', `${message} and asks for a wait of ${Math.ceil(pause / 1000)} s`);
}

async function receive(response: Response, budget: RequestOptions['budget'], onData: () => void): Promise<Buffer> {
  const tooLarge = new HttpError('too-large', 'it is larger than the size limit');
  if (Number(response.headers.get('content-length')) > budget.bytes) throw tooLarge;
  const chunks: Uint8Array[] = [];
  const reader = response.body?.getReader();
  for (let chunk = await reader?.read(); chunk?.value; chunk = await reader?.read()) {
    onData();
    budget.bytes -= chunk.value.length;
    if (budget.bytes < 0) throw tooLarge;
    chunks.push(chunk.value);
  }
  return Buffer.concat(chunks);
}

async function requestOnce(url: URL, known: Reply | undefined, options: RequestOptions): Promise<Reply> {
  const { timeoutMilliseconds: timeout } = options;
  const controller = new AbortController();
  const timeOut = (kind: HttpError['kind'], milliseconds: number) =>
    controller.abort(new HttpError(kind, `the server timed out after ${milliseconds / 1000} s`));
  const silence = setTimeout(timeOut, timeout, 'down', timeout);
  const whole = setTimeout(timeOut, timeout * 10, 'slow', timeout * 10);
  const giveUp = () => timeOut('slow', timeout);
  options.signal.addEventListener('abort', giveUp);
  try {
    const headers = {
      ...options.headers,
      ...(known?.etag && { 'if-none-match': known.etag }),
      ...(known?.lastModified && !known.etag && { 'if-modified-since': known.lastModified }),
      // Left to itself, fetch adds "no-cache" to a conditional request, which many servers answer in full.
      'cache-control': 'max-age=0',
    };
    const response = await fetch(url, { headers, signal: controller.signal, redirect: options.redirect });
    if (known && response.status === 304) return known;
    // TiddlyWeb sends a guest who may not read to its sign-in page.
    if (response.redirected && /\/challenge(?:[/?]|$)/.test(response.url))
      throw new HttpError('refused', 'the server asks for a sign-in');
    if (response.status !== 200) throw failureOf(response);
    const charset = /charset="?([\w-]+)/i.exec(response.headers.get('content-type') ?? '')?.[1];
    return {
      body: decodeText(await receive(response, options.budget, () => silence.refresh()), charset),
      etag: response.headers.get('etag') ?? undefined,
      lastModified: response.headers.get('last-modified') ?? undefined,
    };
  } catch (error) {
    if (error instanceof HttpError) throw error;
    const cause = (error instanceof Error && error.cause) || error;
    throw new HttpError('down', `the server cannot be reached (${codeOf(cause) ?? messageOf(cause)})`);
  } finally {
    clearTimeout(silence);
    clearTimeout(whole);
    options.signal.removeEventListener('abort', giveUp);
    controller.abort();
  }
}

/** Gives `known` itself when the server says that it still holds. A server that is down or silent is tried three times. */
export async function request(url: URL, known: Reply | undefined, options: RequestOptions): Promise<Reply> {
  const { signal, pause = { until: 0 } } = options;
  for (let attempt = 0; ; attempt++) {
    try {
      while (pause.until > performance.now()) await sleep(pause.until - performance.now(), undefined, { signal });
    } catch {
      throw new HttpError('slow', 'the server timed out');
    }
    try {
      return await requestOnce(url, known, options);
    } catch (error) {
      const delay = RETRY_DELAYS[attempt];
      if (delay === undefined || !(error instanceof HttpError && error.kind === 'down')) throw error;
      pause.until = Math.max(pause.until, performance.now() + Math.max(delay, error.pauseMilliseconds));
    }
  }
}
