import { formatTitleList, parseTitleList, type WikiTiddler } from '../../../model/tiddler.ts';
import { linksIn } from '../../../render/links.ts';
import type { Taint } from '../../../render/taint.ts';
import { textForClassic } from '../../../wiki/comments/public-text.ts';
import type { RecordedWiki } from '../../../wiki/recorded-wiki.ts';
import { formatDate } from '../macros/date-format.ts';
import { standIn } from '../macros/passage.ts';
import { dateOf } from './prototypes.ts';
import type { Realm } from './realm.ts';

/** A tiddler as Classic's plugins know it. They may change it, which changes nothing in the wiki. */
export interface ClassicTiddler {
  title: string;
  text: string;
  tags: string[];
  fields: Record<string, string>;
  created: Date;
  modified: Date;
  creator: string | null;
  modifier: string | null;
  links: string[];
}

type Property = keyof ClassicTiddler;

const BLANK = standIn('');

/** The `Tiddler` objects of one context. Each property is read from the wiki only when code asks for it. */
export class ClassicTiddlers {
  /** The context's `Tiddler`, whose prototype plugins add to. */
  readonly type: new (
    title?: string,
  ) => ClassicTiddler;
  readonly #byTitle = new Map<string, ClassicTiddler>();
  readonly #sources = new WeakMap<object, WikiTiddler>();

  constructor(realm: Realm, wiki: RecordedWiki, taint: Taint) {
    const readers: { [Name in Property]: (source: WikiTiddler) => ClassicTiddler[Name] } = {
      title: ({ title }) => title,
      text: textForClassic,
      tags: ({ tags }) => realm.array(tags),
      fields: ({ fields }) => Object.assign(new realm.globals.Object(), fields),
      created: ({ created, modified }) => dateOf(realm, created ?? modified ?? '19700101'),
      modified: ({ created, modified }) => dateOf(realm, modified ?? created ?? '19700101'),
      creator: ({ creator }) => creator ?? null,
      modifier: ({ modifier }) => modifier ?? null,
      links: (source) => realm.array(linksIn(wiki, source).filter((title) => title !== source.title)),
    };
    this.type = new realm.globals.Function('title', 'this.title = title') as never;
    const sources = this.#sources;
    for (const [name, read] of Object.entries(readers)) {
      const keep = (tiddler: object, value: unknown): unknown => {
        Object.defineProperty(tiddler, name, { value, writable: true, enumerable: true, configurable: true });
        return value;
      };
      Object.defineProperty(this.type.prototype, name, {
        enumerable: true,
        configurable: true,
        get(this: object) {
          const source = sources.get(this) ?? BLANK;
          return keep(this, taint.pass(read(source), source));
        },
        set(this: object, value: unknown) {
          keep(this, value);
        },
      });
    }
    Object.assign(this.type.prototype, METHODS);
  }

  of(source: WikiTiddler): ClassicTiddler {
    let tiddler = this.#byTitle.get(source.title);
    if (!tiddler) {
      tiddler = Object.create(this.type.prototype) as ClassicTiddler;
      this.#byTitle.set(source.title, tiddler);
      this.#sources.set(tiddler, source);
    }
    return tiddler;
  }

  sourceOf(tiddler: unknown): WikiTiddler | undefined {
    return this.#sources.get(tiddler as object);
  }
}

const SETTABLE: readonly Property[] = ['title', 'text', 'modifier', 'modified', 'tags', 'created', 'fields', 'creator'];

function assign(this: ClassicTiddler, ...values: unknown[]): ClassicTiddler {
  SETTABLE.forEach((name, at) => {
    const value = values[at];
    if (value === undefined || value === null) return;
    if (name === 'tags' && typeof value === 'string') this.tags.splice(0, Infinity, ...parseTitleList(value));
    else Reflect.set(this, name, value);
  });
  return this;
}

const METHODS: object & ThisType<ClassicTiddler> = {
  isTagged(tag: string) {
    return this.tags.includes(tag);
  },
  getTags() {
    return formatTitleList(this.tags);
  },
  getLinks() {
    return this.links;
  },
  getSubtitle() {
    return `${this.title} - ${this.modifier ?? '(unknown)'}, ${formatDate(this.modified, 'DD MMM YYYY')}`;
  },
  set: assign,
  assign,
  changed() {},
  isReadOnly: () => true,
  isTouched: () => false,
};
