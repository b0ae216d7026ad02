import { crc32 } from 'node:zlib';
import type { IndexedPage } from './document.ts';

/** A site of up to this many pages has one index. */
const SMALLEST_SHARD = 800;
const PAGES_FOR_EACH_ROOT = 8;

/**
 * Pagefind's memory and the time that an edit takes grow with a shard's size, and a reader's requests with the number
 * of shards, so both grow with the root of the site's size. A power of two seldom changes as pages come and go.
 */
export function shardCount(pages: number): number {
  const size = Math.max(SMALLEST_SHARD, PAGES_FOR_EACH_ROOT * Math.sqrt(pages));
  return 2 ** Math.max(0, Math.ceil(Math.log2(pages / size)));
}

/** Deals pages out by their titles alone, keeping their order. No shard is empty. */
export function shardsOf(pages: readonly IndexedPage[]): IndexedPage[][] {
  const shards = Array.from({ length: shardCount(pages.length) }, (): IndexedPage[] => []);
  for (const page of pages) shards[crc32(page.tiddler.title) % shards.length]?.push(page);
  return shards.filter((shard) => shard.length > 0);
}
