// AttachFilePlugin keeps a file as base64 in the text of a tiddler that is tagged `attachment`.
import { posix } from 'node:path';
import type { Scope } from '../../render/scope.ts';
import { extensionFor } from '../../sources/file-types.ts';

const DATA_URL = /^data:([\w.+-]+\/[\w.+-]+);base64,([\w\s+/=]+)$/;
/** Its present form, and the one that it had before there were sections. */
const EMBEDDED = /^(?:!data\s+data:|---BEGIN_DATA---\s+(?:data:)?)([\w.+-]+\/[\w.+-]+);base64,([\w\s+/=]+)/m;
const REMOTE = /^!url\s+(https?:\S+)/m;
/** What a browser shows without running anything in it. */
const INERT = /^image\/(?:gif|jpeg|png|webp|avif|bmp)$/;

function publish(scope: Scope, title: string, type: string, base64: string): string {
  const name = `${posix.parse(title).name || 'file'}.${extensionFor(type.replace(/\/p?jpe?g$/, '/jpeg')) ?? 'bin'}`;
  return scope.asset(name, Buffer.from(base64, 'base64'));
}

/** The address of the file that a tiddler embeds or points at, or that trusted text spells out as a `data:` address. */
export function embeddedFileUrl(scope: Scope, reference: string): string | undefined {
  const [, givenType, given] = (scope.trusted && DATA_URL.exec(reference)) || [];
  if (givenType && given) return publish(scope, 'file', givenType, given);
  const tiddler = scope.wiki.get(reference);
  if (!tiddler?.tags.includes('attachment')) return undefined;
  const [, type, base64] = EMBEDDED.exec(tiddler.text) ?? [];
  if (type && base64 && (tiddler.trusted || INERT.test(type))) return publish(scope, reference, type, base64);
  return REMOTE.exec(tiddler.text)?.[1];
}
