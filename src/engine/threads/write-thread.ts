import { parentPort, workerData } from 'node:worker_threads';
import { FileWriter, type OutputContent, type Stamp } from '../output/file-writer.ts';

export interface WriteJob {
  readonly folder: string;
  /** Counts the lists of files that were sent and are not yet written. */
  readonly backlog: Int32Array;
}

/** A request that is no list of files gets a reply, once all before it is done. */
export type WriteRequest =
  [file: string, content: OutputContent][] | { readonly moveInto?: Parameters<FileWriter['moveInto']> };

export interface WriteReply {
  readonly stamps?: ReadonlyMap<string, Stamp>;
  readonly failure?: { readonly message: string; readonly code?: string };
}

const { folder, backlog } = workerData as WriteJob;
const writer = new FileWriter(folder);
let failure: WriteReply['failure'];

parentPort?.on('message', (request: WriteRequest) => {
  try {
    if (Array.isArray(request)) for (const file of failure ? [] : request) writer.write(...file);
    else if (request.moveInto) writer.moveInto(...request.moveInto);
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    failure = { message, code };
  }
  if (Array.isArray(request)) Atomics.sub(backlog, 0, 1);
  else parentPort?.postMessage({ failure, stamps: request.moveInto ? undefined : writer.stamps } satisfies WriteReply);
});
