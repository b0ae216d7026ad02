import type { Host } from '../../model/host.ts';
import { GUEST } from '../../model/policy.ts';
import type { Plugin } from '../../plugin-api/plugin.ts';
import type { Site } from '../../plugin-api/site.ts';
import { checkHostLimits, checkTwinPages } from './limits.ts';

interface HostOptions {
  readonly host: Host | undefined;
  readonly hasSitemap: boolean;
  /** From a recipe's folder. `:name` stands for any folder. */
  readonly feedFiles: readonly string[];
  /** Whether the site's `public/` has this folder. */
  isPublicFolder(path: string): boolean;
}

/** Cloudflare Pages takes no more. Beyond them, the redirecting pages do the work. */
const CLOUDFLARE_REDIRECTS = 2000;

const isOpenToAll = ({ recipe }: Site): boolean => recipe.as.name === GUEST.name && recipe.as.roles.length === 0;
const linesOf = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join('');

/** In a host's rules a space ends a path, and `*` and `:` make it a pattern. */
function literal(url: string): string {
  return url
    .toWellFormed()
    .replace(/[^!-~]+|[:#?]/g, encodeURIComponent)
    .replaceAll('*', '%2A');
}

function robots(sites: readonly Site[]): string {
  const sitemaps = sites.map((site) => `Sitemap: ${site.absoluteUrl(`${site.info().base}sitemap.xml`)}`);
  return linesOf(['User-agent: *', 'Allow: /', ...sitemaps]);
}

function headers(sites: readonly Site[], { feedFiles, isPublicFolder }: HostOptions): string {
  const atomFiles = feedFiles.filter((file) => file.endsWith('.atom')).map((file) => literal(file).replace('%3A', ':'));
  const rules = sites.flatMap((site) => {
    const base = literal(site.info().base);
    // The user's own files in that folder have no hash in their names.
    const isAllHashed = !isPublicFolder(`${site.recipe.path}/assets`);
    return [
      ...(isAllHashed ? [`${base}assets/*`, '  Cache-Control: public, max-age=31536000, immutable'] : []),
      ...atomFiles.flatMap((file) => [base + file, '  Content-Type: application/atom+xml; charset=utf-8']),
    ];
  });
  return linesOf(['/*', '  X-Content-Type-Options: nosniff', ...rules]);
}

function redirects(sites: readonly Site[], host: Host | undefined): string {
  // Netlify prefers the redirecting page to a rule that lacks "!", which Cloudflare does not understand.
  const status = host === 'netlify' ? '301!' : '301';
  const rules = sites.flatMap((site) =>
    site
      .redirects()
      .filter(({ title, hasTwin }) => site.wiki.get(title)?.role === 'page' && !hasTwin)
      .map(({ url, to }) => `${literal(url)} ${literal(to)} ${status}`),
  );
  return linesOf(host === 'netlify' ? rules : rules.slice(0, CLOUDFLARE_REDIRECTS));
}

/** The files that hosts and crawlers read, and the host's limits. Anyone can fetch the files, so they name nothing private. */
export const hosts = (options: HostOptions): Plugin => ({
  name: 'hosts',
  rootFiles(all) {
    const { host, hasSitemap } = options;
    const sites = all.filter(isOpenToAll);
    const files = [
      { path: 'robots.txt', content: () => robots(hasSitemap ? sites : []) },
      { path: '.nojekyll', content: () => '' },
    ];
    if (host === 'github' || host === 's3') return files;
    return [
      ...files,
      { path: '_headers', content: () => headers(sites, options) },
      { path: '_redirects', content: () => redirects(sites, host) },
    ];
  },
  hooks: {
    checkOutput: (files) => [...checkTwinPages(files), ...(options.host ? checkHostLimits(options.host, files) : [])],
  },
});
