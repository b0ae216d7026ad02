import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Host } from '../config/settings.ts';
import { GUEST } from '../model/policy.ts';
import { ASSETS_FOLDER } from './paths.ts';
import type { PlannedFile, RecipeSite } from './recipe-site.ts';
import { SITEMAP_FILE } from './sitemap.ts';

/** Cloudflare Pages takes no more. Beyond them, the redirecting pages do the work. */
const CLOUDFLARE_REDIRECTS = 2000;

const isPublic = ({ recipe }: RecipeSite): boolean => recipe.as.name === GUEST.name && recipe.as.roles.length === 0;
const linesOf = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join('');

/** In a host's rules a space ends a path, and `*` and `:` make it a pattern. */
function literal(url: string): string {
  return url
    .toWellFormed()
    .replace(/[^!-~]+|[:#?]/g, encodeURIComponent)
    .replaceAll('*', '%2A');
}

function robots(sites: readonly RecipeSite[]): string {
  const sitemaps = sites.flatMap((site) =>
    site.settings.origin ? site.absoluteUrl(site.urls.base + SITEMAP_FILE) : [],
  );
  return linesOf(['User-agent: *', 'Allow: /', ...sitemaps.map((url) => `Sitemap: ${url}`)]);
}

function headers(sites: readonly RecipeSite[]): string {
  const rules = sites.flatMap(({ urls, settings, recipe }) => {
    const base = literal(urls.base);
    // The user's own files in that folder have no hash in their names.
    const isAllHashed =
      !settings.publicDir ||
      settings.publicDir === settings.out ||
      !existsSync(join(settings.publicDir, recipe.path, ASSETS_FOLDER));
    const atomFiles = ['feed.atom', ...Object.keys(settings.feeds).filter((file) => file.endsWith('.atom'))];
    return [
      ...(isAllHashed ? [`${base}${ASSETS_FOLDER}/*`, '  Cache-Control: public, max-age=31536000, immutable'] : []),
      ...[...atomFiles.map(literal), 'tags/:tag/feed.atom'].flatMap((file) => [
        base + file,
        '  Content-Type: application/atom+xml; charset=utf-8',
      ]),
    ];
  });
  return linesOf(['/*', '  X-Content-Type-Options: nosniff', ...rules]);
}

function redirects(sites: readonly RecipeSite[], host: Host | undefined): string {
  // Netlify prefers the redirecting page to a rule that lacks "!", which Cloudflare does not understand.
  const status = host === 'netlify' ? '301!' : '301';
  const rules = sites.flatMap((site) =>
    site
      .redirects()
      .filter(({ title, hasTwin }) => site.wiki.collection.get(title)?.role === 'page' && !hasTwin)
      .map(({ url, to }) => `${literal(url)} ${literal(to)} ${status}`),
  );
  return linesOf(host === 'netlify' ? rules : rules.slice(0, CLOUDFLARE_REDIRECTS));
}

/** The files at the top of the output that hosts and crawlers read. Anyone can fetch them, so they name nothing private. */
export function planHostFiles(sites: readonly RecipeSite[]): PlannedFile[] {
  const host = sites[0]?.settings.host;
  const publicSites = sites.filter(isPublic);
  const files = [
    { file: 'robots.txt', make: () => robots(publicSites) },
    { file: '.nojekyll', make: () => '' },
  ];
  if (host === 'github' || host === 's3') return files;
  return [
    ...files,
    { file: '_headers', make: () => headers(publicSites) },
    { file: '_redirects', make: () => redirects(publicSites, host) },
  ];
}
