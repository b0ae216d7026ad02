import { posix } from 'node:path';
import { markOf } from '../../model/slug.ts';
import { isWindowsDevice } from '../../model/windows-names.ts';
import { BAG_FILE } from '../bag-file.ts';

const MAX_NAME_BYTES = 120;

/** A file's name, without extension, that is legal on every common disk and still recalls the title. */
export function fileNameOf(title: string): string {
  const legal = title.toWellFormed().replace(/[<>:"/\\|?*#~\p{Cc}\p{Zl}\p{Zp}]|^[. ]/gu, '_');
  const { read } = new TextEncoder().encodeInto(legal, new Uint8Array(MAX_NAME_BYTES));
  const name = legal.slice(0, read).replace(/[. ]$/, '_');
  return isWindowsDevice(name) ? `_${name}` : name;
}

/** Hands out the paths of one folder, each once, also where the disk ignores case and accents' form. */
export class FileNames {
  readonly #taken = new Set<string>();

  /** Takes the path if it is free, along with its `.meta` and the folders above it. */
  take(path: string): boolean {
    const key = path.normalize('NFC').toUpperCase().toLowerCase();
    if (this.#taken.has(key) || posix.basename(key) === BAG_FILE) return false;
    this.#taken.add(`${key}.meta`);
    for (let at = key; at; at = at.slice(0, Math.max(0, at.lastIndexOf('/')))) this.#taken.add(at);
    return true;
  }

  choose(stem: string, extension: string, title: string): string {
    let path = `${stem}.${extension}`;
    for (let attempt = 0; !this.take(path); attempt++) path = `${stem} ${markOf(title + attempt)}.${extension}`;
    return path;
  }
}
