import type { OutputContent } from './file-writer.ts';

/** With this many parcels waiting, the main thread writes too. */
const MOST_PARCELS = 16;
const PARCEL_BYTES = 512 * 1024;
const PARCEL_FILES = 64;
/** The most bytes that UTF-8 takes for one unit of a string. */
const BYTES_A_UNIT = 3;

/** A file's content, or where that starts and ends in the shared memory. */
export type Parcel = [file: string, content: OutputContent | [start: number, end: number]][];

/** What the thread that fills parcels shares with the one that writes them. Plain data. */
export interface ParcelMemory {
  /** The parcels use its parts in turn. Text in a message would be copied three times more. */
  readonly bytes: SharedArrayBuffer;
  /** Counts the parcels that were sent and are not yet written. */
  readonly backlog: Int32Array;
}

/** Gathers files into parcels for the writing thread. */
export class Parcels {
  readonly memory: ParcelMemory = {
    bytes: new SharedArrayBuffer(MOST_PARCELS * PARCEL_BYTES),
    backlog: new Int32Array(new SharedArrayBuffer(4)),
  };
  readonly #bytes = Buffer.from(this.memory.bytes);
  readonly #send: (parcel: Parcel) => void;
  #parcel: Parcel = [];
  #part = 0;
  #used = 0;

  constructor(send: (parcel: Parcel) => void) {
    this.#send = send;
  }

  /** Takes a file, unless the other thread has enough to do. */
  add(file: string, content: OutputContent): boolean {
    const room = typeof content === 'string' ? BYTES_A_UNIT * content.length : Number.POSITIVE_INFINITY;
    const isShared = typeof content === 'string' && room <= PARCEL_BYTES;
    if (this.#parcel.length === PARCEL_FILES || (isShared && this.#used + room > PARCEL_BYTES)) this.flush();
    if (Atomics.load(this.memory.backlog, 0) >= MOST_PARCELS) return false;
    if (isShared) {
      const start = this.#part * PARCEL_BYTES + this.#used;
      const length = this.#bytes.write(content, start, room);
      this.#used += length;
      this.#parcel.push([file, [start, start + length]]);
    } else {
      // A view would take the whole of its buffer along.
      this.#parcel.push([file, content instanceof Uint8Array ? new Uint8Array(content) : content]);
    }
    return true;
  }

  flush(): void {
    if (this.#parcel.length === 0) return;
    Atomics.add(this.memory.backlog, 0, 1);
    this.#send(this.#parcel);
    this.#parcel = [];
    this.#part = (this.#part + 1) % MOST_PARCELS;
    this.#used = 0;
  }
}
