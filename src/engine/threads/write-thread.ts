import { parentPort, workerData } from 'node:worker_threads';
import { FileWriter, type Stamp } from '../output/file-writer.ts';
import type { Parcel, ParcelMemory } from '../output/parcels.ts';

export interface WriteJob extends ParcelMemory {
  readonly folder: string;
}

/** A request that is no parcel gets a reply, once all before it is done. */
export type WriteRequest = Parcel | { readonly moveInto?: Parameters<FileWriter['moveInto']> };

export interface WriteReply {
  readonly stamps?: ReadonlyMap<string, Stamp>;
  readonly failure?: { readonly message: string; readonly code?: string };
}

const { folder, bytes, backlog } = workerData as WriteJob;
const writer = new FileWriter(folder);
let failure: WriteReply['failure'];

function writeParcel(parcel: Parcel): void {
  for (const [file, content] of parcel) {
    writer.write(file, Array.isArray(content) ? new Uint8Array(bytes, content[0], content[1] - content[0]) : content);
  }
}

parentPort?.on('message', (request: WriteRequest) => {
  try {
    if (Array.isArray(request)) writeParcel(failure ? [] : request);
    else if (request.moveInto) writer.moveInto(...request.moveInto);
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    failure = { message, code };
  }
  if (Array.isArray(request)) Atomics.sub(backlog, 0, 1);
  else parentPort?.postMessage({ failure, stamps: request.moveInto ? undefined : writer.stamps } satisfies WriteReply);
});
