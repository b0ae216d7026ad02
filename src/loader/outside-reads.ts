import { AsyncLocalStorage } from 'node:async_hooks';
import childProcess from 'node:child_process';
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fingerprintOf } from '../incremental/cache.ts';
import { digestOf } from '../model/digest.ts';
import { isFolder } from './layout.ts';

type Call = (...args: unknown[]) => unknown;

const current = new AsyncLocalStorage<OutsideReads>();
/** How to put back each function that is being watched. */
let restorers: (() => void)[] = [];
let recordings = 0;

function watchCalls(owner: object, names: string, note: (reads: OutsideReads, args: unknown[]) => void): void {
  const functions = owner as Record<string, Call | undefined>;
  for (const name of names.split(' ')) {
    const original = functions[name];
    if (!original) continue;
    const watched = new Proxy(original, {
      apply(_original, self, args) {
        const reads = current.getStore();
        if (reads) current.exit(() => note(reads, args));
        return Reflect.apply(original, self, args);
      },
    });
    functions[name] = watched;
    restorers.push(() => Object.assign(owner, { [name]: original }));
  }
}

function startWatching(): void {
  const noteFile = (reads: OutsideReads, [path, options]: unknown[]): void =>
    reads.noteFile(path, Object(options).recursive === true);
  const noteUnknown = (reads: OutsideReads): void => {
    reads.mark = randomUUID();
  };
  watchCalls(fs, 'readFile readFileSync readdir readdirSync existsSync createReadStream', noteFile);
  watchCalls(fs.promises, 'readFile readdir access', noteFile);
  watchCalls(childProcess, 'exec execSync execFile execFileSync spawn spawnSync', noteUnknown);
  watchCalls(globalThis, 'fetch', noteUnknown);
  syncBuiltinESMExports();
}

function stopWatching(): void {
  for (const restore of restorers) restore();
  restorers = [];
  syncBuiltinESMExports();
  current.disable();
}

/** Runs tidpress's own work in the middle of a site's code, without recording what it reads. */
export function unrecorded<Value>(work: () => Value): Value {
  return current.exit(work);
}

/**
 * What a site's code takes from outside while it loads, as in `banner(readFileSync('banner.txt'))`. The value ends up
 * in a closure, where no digest of the config can see it.
 */
export class OutsideReads {
  /** The fingerprints of the files and folders, by path. */
  readonly files = new Map<string, string>();
  /** Once the code has asked a program or a server, whose answer nothing foretells, this differs in every load. */
  mark = '';

  async record<Value>(work: () => Value | Promise<Value>): Promise<Value> {
    if (recordings++ === 0) startWatching();
    try {
      return await current.run(this, work);
    } finally {
      if (--recordings === 0) stopWatching();
    }
  }

  noteFile(name: unknown, recursive: boolean): void {
    if (typeof name !== 'string' && !(name instanceof URL && name.protocol === 'file:')) return;
    const path = name instanceof URL ? fileURLToPath(name) : resolve(name);
    if (/[/\\]node_modules[/\\]/.test(path)) return;
    const fingerprint = isFolder(path) ? digestOf(fs.readdirSync(path, { recursive }).join()) : fingerprintOf(path);
    this.files.set(path, (this.files.get(path) ?? '') + fingerprint);
  }
}
