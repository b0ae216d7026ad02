import { isWindowsDevice } from '../model/windows-names.ts';

const PORTABLE_SEGMENT = /^[\p{L}\p{N}][\p{L}\p{N}\p{M}._-]{0,63}(?<!\.)$/iu;
const SITE_FOLDERS = /^(?:index|404|cname|tags|pages?|recent|assets|pagefind)$|\.(?:html?|xml|json|atom|txt)$/i;

export const PORTABLE_PATH_HINT =
  'Use letters, digits, "-", "_" and ".", with "/" between folders. Each part starts with a letter or digit.';

/** Whether a path stays inside the output folder and means the same on every disk and host. */
export function isPortablePath(path: string): boolean {
  return path.split('/').every((segment) => PORTABLE_SEGMENT.test(segment) && !isWindowsDevice(segment));
}

/** Whether every recipe's site may have a file or folder of this name. */
export function isSiteFolder(name: string): boolean {
  return SITE_FOLDERS.test(name);
}
