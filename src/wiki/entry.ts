import { readFileSync } from 'node:fs';
import { isBinaryType } from '../model/content-types.ts';
import { parseTimestamp } from '../model/dates.ts';
import { digestOf } from '../model/digest.ts';
import { sortKeyOf } from '../model/order.ts';
import type { Tiddler, WikiTiddler } from '../model/tiddler.ts';

/** The bytes of an attachment. */
export function bytesOf(tiddler: Tiddler): Buffer {
  if (tiddler.stored) return readFileSync(tiddler.stored.path);
  return Buffer.from(tiddler.text, isBinaryType(tiddler.type) ? 'base64' : 'utf8');
}

/** A tiddler with what is worked out from it once. It lasts across rebuilds for as long as the tiddler does. */
export class Entry {
  readonly tiddler: WikiTiddler;
  readonly sortKey: string;
  #fieldsDigest: string | undefined;
  #textDigest: string | undefined;
  #time: number | undefined;

  constructor(tiddler: WikiTiddler) {
    this.tiddler = tiddler;
    this.sortKey = sortKeyOf(tiddler.title);
  }

  /** Covers all but the text, and leaves out line numbers: an edit above a tiddler does not change it. */
  get fieldsDigest(): string {
    if (this.#fieldsDigest === undefined) {
      const { text: _text, stored: _stored, origin, ...fields } = this.tiddler;
      this.#fieldsDigest = digestOf(JSON.stringify([fields, origin?.file, origin?.path, origin?.isNamedByFile]));
    }
    return this.#fieldsDigest;
  }

  /** When it last changed, for sorting. An undated tiddler is older than any other. */
  get time(): number {
    this.#time ??= parseTimestamp(this.tiddler.modified ?? this.tiddler.created)?.getTime() ?? Number.MIN_SAFE_INTEGER;
    return this.#time;
  }

  get textDigest(): string {
    this.#textDigest ??= this.tiddler.stored?.digest ?? digestOf(this.tiddler.text);
    return this.#textDigest;
  }
}
