import { availableParallelism } from 'node:os';
import { posix } from 'node:path';
import { CacheEntry } from '../../incremental/cache.ts';
import { codeDigest } from '../../incremental/code-digest.ts';
import { type Diagnostic, locate, messageOf } from '../../model/diagnostics.ts';
import { digestOf } from '../../model/digest.ts';
import { decodeAttribute } from '../../model/html.ts';
import type { WikiTiddler } from '../../model/tiddler.ts';
import type { ConvertedPicture, Pictures } from '../../plugin-api/pictures.ts';
import { ASSETS_FOLDER } from '../../site/paths.ts';
import { isPicture, type SourceSets } from '../../site/pictures.ts';
import type { RecipeSite, SiteBody } from '../../site/recipe-site.ts';
import type { UrlTable } from '../../site/url-table.ts';
import type { Batch } from '../output/batch.ts';
import type { Progress } from '../progress.ts';

/** What is remembered of a conversion. Its bytes are in a cache entry of their own. */
export interface PictureRecord {
  readonly hasContent: boolean;
  readonly sizes: readonly { readonly width: number; readonly extension: string }[];
}

interface UsedPicture {
  readonly url: string;
  readonly tiddler: WikiTiddler;
  readonly isShown: boolean;
  /** Names its conversion, whatever the picture is called. */
  readonly key: string;
}

const ASSET_USE = new RegExp(`<(img|a) (?:[^>]*? )?(?:src|href)="([^"#]*/${ASSETS_FOLDER}/[^"#]*)`, 'g');

/** Has a plugin convert the pictures that a recipe's notes show or link to, and publishes the results. */
export class RecipePictures {
  readonly records: Map<string, PictureRecord>;
  readonly #site: RecipeSite;
  readonly #converter: Pictures | undefined;
  readonly #usesByBody = new WeakMap<SiteBody, readonly (readonly [url: string, isShown: boolean])[]>();
  /** Why conversions failed. The next process tries them again. */
  readonly #faults = new Map<string, string>();
  /** Results that the cache did not take. */
  readonly #held = new Map<string, ConvertedPicture>();
  #used: UsedPicture[] = [];

  constructor(site: RecipeSite, saved?: ReadonlyMap<string, PictureRecord>) {
    this.#site = site;
    this.records = new Map(saved);
    this.#converter = site.registry.collect(({ pictures }) => (pictures?.convert ? pictures : undefined)).at(-1)?.value;
  }

  /** Converts the pictures that are new. */
  async refresh(
    bodies: Iterable<SiteBody>,
    urls: UrlTable,
    progress: Progress,
    diagnostics: Diagnostic[],
  ): Promise<SourceSets> {
    this.#used = this.#converter && urls.hasAttachments() ? this.#picturesIn(bodies, urls) : [];
    const byKey = new Map(this.#used.map((picture) => [picture.key, picture]));
    for (const known of [this.records, this.#held, this.#faults])
      for (const key of known.keys()) if (!byKey.has(key)) known.delete(key);

    const waiting = [...byKey.values()].filter(({ key }) => !this.records.has(key) && !this.#faults.has(key));
    const queue = waiting.entries();
    const work = async (): Promise<void> => {
      for (const [done, picture] of queue) {
        progress('Converting', done, waiting.length);
        await this.#load(picture);
      }
    };
    await Promise.all(Array.from({ length: availableParallelism() }, work));

    const sourceSets = new Map<string, string>();
    for (const picture of this.#used) {
      const fault = this.#faults.get(picture.key);
      if (fault !== undefined) diagnostics.push(notConverted(picture.tiddler, fault));
      const sources = this.#sizesOf(picture).map(({ name, width }) => `${urls.assetUrl(name)} ${width}w`);
      if (sources.length > 0) sourceSets.set(picture.url, sources.join(', '));
    }
    return sourceSets;
  }

  async write(batch: Batch): Promise<void> {
    const folder = `${this.#site.prefix}${ASSETS_FOLDER}/`;
    for (const picture of this.#used) {
      const names = this.#sizesOf(picture).map(({ name }) => name);
      if (this.records.get(picture.key)?.hasContent) names.push(posix.basename(picture.url));
      const isThere = (name: string): boolean => batch.wants(folder + name) || batch.keep(folder + name, picture.key);
      if (names.every(isThere)) continue;
      const { sizes = [], content } = await this.#load(picture);
      const contents = [...sizes.map((size) => size.content), content];
      for (const [at, name] of names.entries()) {
        const bytes = contents[at];
        if (bytes && !isThere(name)) batch.put(folder + name, picture.key, () => bytes);
      }
    }
  }

  #picturesIn(bodies: Iterable<SiteBody>, urls: UrlTable): UsedPicture[] {
    const shown = new Map<string, boolean>();
    for (const body of bodies) {
      const uses =
        this.#usesByBody.get(body) ??
        (body.html.includes(`/${ASSETS_FOLDER}/`) ? [...body.html.matchAll(ASSET_USE)] : []).map(
          ([, tag, url = '']) => [decodeAttribute(url), tag === 'img'] as const,
        );
      this.#usesByBody.set(body, uses);
      for (const [url, isShown] of uses) if (!shown.get(url)) shown.set(url, isShown);
    }
    const { wiki, cleaner } = this.#site;
    return [...shown].flatMap(([url, isShown]) => {
      const entry = wiki.collection.entries.get(urls.attachmentAt(url) ?? '');
      if (!entry || !isPicture(entry.tiddler)) return [];
      const key = digestOf([entry.textDigest, entry.tiddler.type, isShown, cleaner.key, this.#converter?.key].join());
      return { url, tiddler: entry.tiddler, isShown, key };
    });
  }

  #sizesOf({ url, key }: UsedPicture): { name: string; width: number }[] {
    const stem = posix.basename(url).replace(/\.\w+\.\w+$/, '');
    return (this.records.get(key)?.sizes ?? []).map(({ width, extension }) => ({
      name: `${stem}.${width}.${key.slice(0, 10)}.${extension}`,
      width,
    }));
  }

  async #load({ tiddler, isShown, key }: UsedPicture): Promise<ConvertedPicture> {
    const { settings, cleaner } = this.#site;
    const cache = new CacheEntry<ConvertedPicture>(settings.cacheDir, `picture-${key.slice(0, 20)}`, codeDigest());
    let result = this.#held.get(key) ?? cache.read();
    if (!result) {
      try {
        result = (await this.#converter?.convert?.(cleaner.attachment(tiddler), { type: tiddler.type, isShown })) ?? {};
      } catch (error) {
        this.#faults.set(key, messageOf(error).split('\n', 1)[0] ?? '');
        return {};
      }
      const hasBytes = result.content || result.sizes?.length;
      if (hasBytes && (!settings.cacheDir || cache.write(result))) this.#held.set(key, result);
    }
    const sizes = (result.sizes ?? []).map(({ width, extension }) => ({ width, extension }));
    this.records.set(key, { hasContent: result.content !== undefined, sizes });
    return result;
  }
}

function notConverted({ title, origin }: WikiTiddler, fault: string): Diagnostic {
  return {
    severity: 'warning',
    code: 'picture-not-converted',
    message: `The picture "${title}" is published at its full size only: ${fault}`,
    hint: 'If it is damaged, save it again from a picture editor. `images: false` leaves all pictures as they are.',
    ...locate(origin),
  };
}
