import type { Diagnostic } from '../../model/diagnostics.ts';
import type { Host } from '../../model/host.ts';
import { compareText } from '../../model/order.ts';
import type { OutputFiles } from '../../plugin-api/output.ts';

const MEBIBYTE = 1024 * 1024;

const NO_LIMITS = { files: Infinity, filesInFolder: Infinity, fileBytes: Infinity, siteBytes: Infinity };

const LIMITS_BY_HOST: Readonly<Record<Host, { name: string } & Partial<typeof NO_LIMITS>>> = {
  github: { name: 'GitHub Pages', fileBytes: 100 * MEBIBYTE, siteBytes: 1024 * MEBIBYTE },
  cloudflare: { name: "Cloudflare Pages' free plan", files: 20_000, fileBytes: 25 * MEBIBYTE },
  netlify: { name: 'Netlify', filesInFolder: 54_000 },
  s3: { name: 'S3' },
};

const FEWER_FILES = 'The search index takes one file a page: --no-search leaves it out. Or publish fewer pages.';
const FEWER_BYTES = 'Shrink large attachments, or keep them elsewhere and point to them with _canonical_uri.';

const sizeOf = (bytes: number): string => `${Math.ceil((bytes / MEBIBYTE) * 10) / 10} MiB`;

function folderSizes(files: Iterable<string>): Map<string, number> {
  const sizes = new Map<string, number>();
  for (const file of files) {
    const folder = file.slice(0, file.lastIndexOf('/') + 1) || '/';
    sizes.set(folder, (sizes.get(folder) ?? 0) + 1);
  }
  return sizes;
}

/** A warning for each of a host's limits that the output passes. `files` are by their path in the output. */
export function checkHostLimits(host: Host, files: OutputFiles): Diagnostic[] {
  const { name, files: most, filesInFolder, fileBytes, siteBytes } = { ...NO_LIMITS, ...LIMITS_BY_HOST[host] };
  const diagnostics: Diagnostic[] = [];
  const warn = (fact: string, limit: string | number, hint: string): void => {
    const message = `${fact}, but ${name} takes at most ${limit}.`;
    diagnostics.push({ severity: 'warning', code: 'host-limit', message, hint });
  };

  if (files.size > most) warn(`The site has ${files.size} files`, most, FEWER_FILES);
  for (const [folder, count] of files.size > filesInFolder ? folderSizes(files.keys()) : []) {
    if (count > filesInFolder) warn(`The folder "${folder}" has ${count} files`, filesInFolder, FEWER_FILES);
  }
  let total = 0;
  for (const [file, { size }] of files) {
    total += size;
    if (size > fileBytes) warn(`The file "${file}" is ${sizeOf(size)}`, sizeOf(fileBytes), FEWER_BYTES);
  }
  if (total > siteBytes) warn(`The site is ${sizeOf(total)}`, sizeOf(siteBytes), FEWER_BYTES);
  return diagnostics.sort((a, b) => compareText(a.message, b.message));
}

/** Netlify sends `/a/` to `a.html` if there is one. Only files of `public/` or of a plugin can make such a pair. */
export function checkTwinPages(files: OutputFiles): Diagnostic[] {
  const isTwin = (file: string): boolean =>
    !file.endsWith('/index.html') && file.endsWith('.html') && files.has(`${file.slice(0, -5)}/index.html`);
  return [...files.keys()]
    .filter(isTwin)
    .sort()
    .map((file) => ({
      severity: 'warning',
      code: 'twin-pages',
      message: `The site has both "${file}" and "${file.slice(0, -5)}/index.html", which some hosts take for one address.`,
      hint: 'Rename the one that public/ or a plugin adds.',
    }));
}
