import { redirectPage } from '../../model/redirect-page.ts';
import { definePlugin } from '../../plugin-api/plugin.ts';

/** A small page at each old address, for hosts that read no `_redirects`. */
export const redirects = definePlugin({
  name: 'redirects',
  files: ({ site }) =>
    site.redirects().map(({ file, title, to }) => ({
      path: file,
      key: `${title} ${to}`,
      content: () =>
        redirectPage({
          title: site.displayTitle(title),
          to,
          canonical: site.absoluteUrl(to),
          language: site.info().language,
        }),
    })),
});
