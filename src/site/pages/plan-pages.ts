import type { PlannedFile, RecipeSite } from '../recipe-site.ts';
import { type Listings, pageCount } from './listings.ts';
import { BACKLINKS_ON_PAGE, backlinksPath, NOT_FOUND_FILE, PATHS, type PageMaker } from './page-maker.ts';
import { TITLES_FILE } from './permalinks.ts';

/** Every page of a recipe's site. It only counts: the work is done by `make`, for the pages that need it. */
export function planPages(site: RecipeSite, maker: PageMaker, listings: Listings): PlannedFile[] {
  const { urls, settings, wiki } = site;
  const files: PlannedFile[] = [
    { file: urls.place('').file, make: () => maker.home() },
    { file: NOT_FOUND_FILE, make: () => maker.notFound() },
    { file: TITLES_FILE, make: () => listings.titles() },
  ];
  const addList = (path: string, last: number, make: (page: number) => string, subject?: string): void => {
    for (let page = 1; page <= last; page++) {
      files.push({ file: urls.place(path, page).file, subject, make: () => make(page) });
    }
  };

  for (const [title, count] of site.linkedMoreThan(BACKLINKS_ON_PAGE)) {
    const last = pageCount(count, settings.pageSize);
    addList(backlinksPath(title), last, (page) => maker.backlinks(title, page), title);
  }
  for (const [tag, size] of listings.tagSizes()) {
    const path = urls.tagPath(tag);
    if (path) addList(path, pageCount(size, settings.pageSize), (page) => maker.tag(tag, path, page), tag);
  }
  for (const section of site.structure.tree().sections.values()) {
    const { path, item } = section;
    const last = pageCount(item.children.length, settings.pageSize);
    addList(path, last, (page) => maker.section(section, page), `${item.label} ${item.url}`);
  }
  addList(PATHS.index, listings.index(1).last, (page) => maker.list('index', page));
  addList(PATHS.recent, listings.recent(1).last, (page) =>
    listings.hasDates() ? maker.list('recent', page) : maker.noRecent(),
  );
  addList(PATHS.tags, listings.tags(1).last, (page) => maker.tags(page));
  return files.concat(wiki.collection.keep('tiddler-pages', () => planTiddlerPages(site, maker)));
}

function planTiddlerPages({ wiki, urls }: RecipeSite, maker: PageMaker): PlannedFile[] {
  return wiki.collection.tiddlers().flatMap(({ title }) => {
    const place = urls.placeOf(title);
    return place ? { file: place.file, page: title, make: () => maker.tiddler(title) } : [];
  });
}
