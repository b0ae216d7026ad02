import { lookup } from 'mrmime';
import { decodeUrl } from '../../model/urls.ts';
import type { Scope } from '../../render/scope.ts';

/** Publishes the content of a `data:` address as a file. Any other address is returned as it is. */
export function publishData(scope: Scope, url: string, name: string): string {
  const [head, type = ''] = /^data:([\w.+/-]+)[^,]*,/.exec(url) ?? [];
  const extension = type.replace(/^.*\/(?:x-)?(?:font-)?|\+xml$/g, '');
  if (!head || !lookup(extension)) return url;
  const data = url.slice(head.length);
  const bytes = head.endsWith(';base64,') ? Buffer.from(data, 'base64') : Buffer.from(decodeUrl(data));
  return bytes.length > 0 ? scope.asset(`${name}.${extension}`, bytes) : url;
}
