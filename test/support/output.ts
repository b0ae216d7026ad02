import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { readFolder } from './scratch.ts';

/** Every output file's name and content, with the search index unpacked. */
export function outputOf(cwd: string) {
  return Object.entries(readFolder(join(cwd, 'dist'), 'latin1')).map(([file, content]) => {
    const isPacked = content.startsWith('\x1f\x8b');
    return {
      file,
      content: `${file}\n${isPacked ? gunzipSync(Buffer.from(content, 'latin1')).toString('latin1') : content}`,
    };
  });
}
