// What stays with the author, however a page may use it.
import type { SentFields } from '../../plugin-api/sent.ts';

/** Where TW5 and its plugins are told how and where to save, serve or sync a wiki. */
const SAVER_SETTING =
  /^\$:\/(?:config\/(?:tiddlyweb|tiddlyhost|tiddlyspot|Saver|SaveWiki|SaveTrail|AutoSave|DownloadSaver|FileSystem|Sync(?:Filter|Log|Poll|System|Throttle|Disable|\/)|Server\/|BrowserStorage|PutSaver|WebDAV)|core\/save\/|boot\/|library\/sjcl|(?:.*\/)?[^/]*(?<!screen)saver(?:s|settings)?\/)/i;
const CREDENTIAL =
  /(?:^| )(?:\w*(?:token|secret|password|passwd|passphrase|credential)s?|(?:api|access|auth|private|licen[cs]e) ?keys?|user ?name)(?: |$)/;
const DATA_TYPE = /json|dictionary/;
/** A key with a value, in JSON or in a dictionary. */
const FILLED_KEY = /"([^"\n]{1,80})"\s*:\s*"[^"]|^([^:\n"]{1,80}):[ \t]*\S/gm;

export const isSaverSetting = (title: string): boolean => SAVER_SETTING.test(title);

export const isData = ({ type = '' }: SentFields): boolean => DATA_TYPE.test(type);

/** Whether a title, field or key is called as a password, a key or an account would be, in any spelling. */
export function namesCredential(name: string): boolean {
  const words = name.replace(/(?<=[a-z])(?=[A-Z])|[^a-zA-Z]+/g, ' ');
  return CREDENTIAL.test(words.toLowerCase());
}

export function holdsCredential(fields: SentFields): boolean {
  const keys = isData(fields) ? [...(fields.text ?? '').matchAll(FILLED_KEY)] : [];
  return keys.some(([, quoted, bare]) => namesCredential(quoted ?? bare ?? ''));
}
