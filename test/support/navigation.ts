/** A page's sidebar tree as text, such as `Soil[*Clay, Sand], Seeds`, where `*` marks the current page. */
export function treeIn(page: string) {
  const tree = /<div class="tp-site-tree"><ul>(.*?)<\/ul><\/div>/s.exec(page)?.[1] ?? '';
  const marked = tree.replaceAll('<ul>', '[').replaceAll('</ul>', ']').replaceAll('</li><li', ', <li');
  return marked.replaceAll(' aria-current="page">', '>*').replace(/<[^>]*>/g, '');
}

export function breadcrumbsIn(page: string) {
  return /data-breadcrumbs.*?<\/nav>/.exec(page)?.[0].match(/[^>]+(?=<\/a>)/g) ?? [];
}

export function stepIn(page: string, rel: 'prev' | 'next') {
  return new RegExp(`<a rel="${rel}" href="([^"]*)"`).exec(page)?.[1];
}
