import { EventEmitter, once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer as createHttpServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { join } from 'node:path';
import { createServer, type Plugin, type ViteDevServer } from 'vite';
import { digestOf } from '../model/digest.ts';
import { BROWSER_CLIENT } from './browser-client.ts';
import { type ListenOptions, listen } from './listen.ts';
import { serveStatic } from './static-server.ts';

const CLIENT = '/@tidpress/client';
const DEFAULT_PORT = 5173;
/** Vite answers only for the modules of live reloading, so none of its routes can give out a file. */
const LIVE_MODULE = /^(?:\/@tidpress\/client|\/@vite\/client|\/@vite\/env)$/;
const NOT_BUILT =
  '<!doctype html><html lang="en"><head><title>tidpress</title></head><body>The site is not built yet.</body></html>';

/** Adds the client, with a version of the page that a change of its stylesheets leaves alone. */
function withClient(html: string): string {
  const version = digestOf(html.replace(/<link\b[^>]*\brel="stylesheet"[^>]*>/g, '<link>'));
  return html.replace(
    /<\/head>|$/i,
    (end) => `<script type="module" src="${CLIENT}" data-version="${version}"></script>${end}`,
  );
}

/** The overlay opens by itself for `news`, and at a click for `all`. Each is empty when there is nothing to tell. */
interface ProblemTexts {
  readonly news: string;
  readonly all: string;
}

/** Serves a site that is being built, and tells open pages of each build through Vite's socket. */
export class DevServer {
  readonly #folder: string;
  readonly #http = createHttpServer();
  #vite: ViteDevServer | undefined;
  readonly #builds = new EventEmitter();
  /** Until then the folder may hold the pages of an earlier run, and the base path is not known. */
  readonly #firstBuild = once(this.#builds, 'built');
  #base = '/';
  #problems: ProblemTexts = { news: '', all: '' };

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** Resolves to the server's origin. Requests wait for the first build. */
  async start(address: Omit<ListenOptions, 'defaultPort'>): Promise<string> {
    this.#http.on('request', async (request, response) => {
      await this.#firstBuild;
      this.#vite?.middlewares(request, response);
    });
    const origin = await listen(this.#http, { ...address, defaultPort: DEFAULT_PORT });
    const vite = await createServer({
      root: this.#folder,
      configFile: false,
      envDir: false,
      publicDir: false,
      appType: 'custom',
      logLevel: 'silent',
      optimizeDeps: { noDiscovery: true },
      plugins: [this.#plugin()],
      server: {
        middlewareMode: true,
        host: address.host,
        ws: { server: this.#http },
        watch: null,
        cors: false,
        forwardConsole: false,
      },
    });
    this.#vite = vite;
    vite.ws.on('tidpress:hello', (_data, page) => page.send('tidpress:built', { problems: this.#problems }));
    return origin;
  }

  /** Tells open pages of a build. */
  announce(problems: ProblemTexts, changed: readonly string[], base = this.#base): void {
    this.#problems = problems;
    this.#base = base;
    this.#builds.emit('built');
    // A page finds out about itself by fetching.
    const files = changed.filter((file) => !file.endsWith('.html'));
    this.#vite?.ws.send('tidpress:built', { problems, base, files });
  }

  async close(): Promise<void> {
    await this.#vite?.close();
    this.#http.close().closeAllConnections();
  }

  #plugin(): Plugin {
    return {
      name: 'tidpress',
      resolveId: (id) => (id === CLIENT ? id : undefined),
      load: (id) => (id === CLIENT ? BROWSER_CLIENT : undefined),
      // This comes after Vite's check of the Host header and before all of its routes.
      configureServer: ({ middlewares }) =>
        void middlewares.use((request, response) => void this.#respond(request, response)),
    };
  }

  async #respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (request.url && LIVE_MODULE.test(request.url)) {
      const module = await this.#vite?.transformRequest(request.url);
      // Vite imports its own second module by its path on disk.
      const code = module?.code.replace(/import ["'][^"']*\/env\.mjs["']/, 'import "/@vite/env"');
      response.writeHead(200, { 'Content-Type': 'text/javascript', 'Cache-Control': 'no-store' }).end(code);
    } else if (existsSync(join(this.#folder, 'index.html'))) {
      await serveStatic(request, response, { folder: this.#folder, base: this.#base, transformHtml: withClient });
    } else response.writeHead(503, { 'Content-Type': 'text/html; charset=utf-8' }).end(withClient(NOT_BUILT));
  }
}
