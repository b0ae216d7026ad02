import { once } from 'node:events';
import { lstatSync, rmSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { dirname } from 'node:path';
import { isFolder } from '../loader/layout.ts';
import { codeOf, DiagnosticError, messageOf } from '../model/diagnostics.ts';
import { escapeHtml } from '../model/html.ts';
import { LIMITS } from '../model/limits.ts';

export interface SocketOptions {
  /** Gives the reply to a whole request. What it throws is sent as prose. */
  answer(request: Buffer): Promise<string>;
  /** Hears of each request that failed. */
  onFailure(cause: string): void;
  readonly idleMilliseconds?: number;
}

export interface SocketServer {
  /** Drops all clients and removes the socket. */
  close(): Promise<void>;
}

/** Systems cut a longer path short without a word. */
const MAX_PATH_BYTES = process.platform === 'linux' ? 107 : 103;
const IDLE_TIMES_PER_EXCHANGE = 6;

/** One request, which ends when the client shuts down its writing side, and one reply. */
function converse(socket: Socket, options: SocketOptions): void {
  const { answer, onFailure, idleMilliseconds = LIMITS.socketIdleMilliseconds } = options;
  const refuse = (cause: string): void => {
    onFailure(cause);
    socket.end(escapeHtml(`The text could not be rendered: ${cause}.`));
  };
  const deadline = setTimeout(() => socket.destroy(), idleMilliseconds * IDLE_TIMES_PER_EXCHANGE);
  const chunks: Buffer[] = [];
  let size = 0;

  socket.setTimeout(idleMilliseconds).on('timeout', () => socket.destroy());
  socket.on('error', () => socket.destroy()).on('close', () => clearTimeout(deadline));
  socket.on('data', (chunk) => {
    // The rest of a refused request is read and dropped, since the client listens only once it has sent all.
    if (socket.writableEnded) return;
    size += chunk.length;
    chunks.push(chunk);
    if (size <= LIMITS.socketRequestBytes) return;
    chunks.length = 0;
    refuse(`the request is larger than the limit of ${LIMITS.socketRequestBytes} bytes`);
  });
  socket.on('end', async () => {
    if (socket.writableEnded) return;
    // A client that sent nothing only looked whether the server is up.
    if (size === 0) return void socket.end();
    socket.setTimeout(0);
    try {
      socket.end(await answer(Buffer.concat(chunks)));
    } catch (error) {
      refuse(messageOf(error));
    }
    socket.setTimeout(idleMilliseconds);
  });
}

async function isAbandoned(path: string): Promise<boolean> {
  const probe = connect(path);
  try {
    await once(probe, 'connect');
    return false;
  } catch (error) {
    return codeOf(error) === 'ECONNREFUSED';
  } finally {
    probe.destroy();
  }
}

/** Makes way for the socket. Only one that a dead server left behind is removed. */
async function clear(path: string): Promise<void> {
  const refuse = (cause: string, hint: string): never => {
    throw new DiagnosticError({
      code: 'cannot-listen',
      message: `The socket "${path}" cannot be made: ${cause}.`,
      hint,
    });
  };
  if (Buffer.byteLength(path) > MAX_PATH_BYTES) {
    refuse(`its path is longer than ${MAX_PATH_BYTES} bytes`, 'Choose a shorter path, or a relative one.');
  }
  if (!isFolder(dirname(path))) refuse('its folder does not exist', 'Make the folder first.');
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats) return;
  if (!stats.isSocket()) refuse('something that is no socket has that name', 'Choose another path.');
  if (!(await isAbandoned(path))) refuse('another server is using it', 'Stop that server, or choose another path.');
  rmSync(path);
}

/** Answers requests on a Unix socket, or on a named pipe under Windows. */
export async function listenOn(path: string, options: SocketOptions): Promise<SocketServer> {
  if (process.platform !== 'win32') await clear(path);
  const clients = new Set<Socket>();
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    clients.add(socket.on('close', () => clients.delete(socket)));
    converse(socket, options);
  });
  server.maxConnections = LIMITS.socketConnections;
  // Node takes a bare number for a TCP port.
  await once(server.listen({ path: Number.isNaN(Number(path)) ? path : `./${path}` }), 'listening');
  server.on('error', (error) => options.onFailure(messageOf(error)));
  return {
    async close() {
      const closed = once(server.close(), 'close');
      for (const client of clients) client.destroy();
      await closed;
    },
  };
}
