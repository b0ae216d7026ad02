import { readFileSync, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { codeOf } from '../model/diagnostics.ts';
import { decodeText } from '../model/encoding.ts';
import { LIMITS } from '../model/limits.ts';
import { isInside } from '../model/paths.ts';

export type SiteFile = { readonly text: string } | { readonly refusal: string };

/** Reads a text file inside the site's folder. Refusals name no local path, since a page may show them. */
export function readSiteFile(root: string | undefined, path: string): SiteFile {
  const outside = { refusal: `"${path}" lies outside the site's folder` };
  if (root === undefined || !isInside(root, resolve(root, path))) return outside;
  try {
    const file = realpathSync(resolve(root, path));
    if (!isInside(realpathSync(root), file)) return outside;
    const stats = statSync(file);
    if (!stats.isFile()) return { refusal: `"${path}" is not a file` };
    if (stats.size > LIMITS.noteBytes) return { refusal: `"${path}" is larger than ${LIMITS.noteBytes} bytes` };
    return { text: decodeText(readFileSync(file)) };
  } catch (error) {
    return {
      refusal:
        codeOf(error) === 'ENOENT' ? `there is no file "${path}"` : `"${path}" cannot be read (${codeOf(error)})`,
    };
  }
}
