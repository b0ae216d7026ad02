import type { Tiddler } from '../model/tiddler.ts';

/** The fields that say whether a note is published, each under one lower-case name. */
export type Marks = readonly (readonly [name: string, value: string])[];

/** Capitals count for nothing, since a slip would publish a draft. */
const MARK =
  /^(?:(?:params|extra)\.(?=password|private))?(draft(?:\.of)?|password|private|public|published|(?:dg-)?publish|(?:(?:un)?publish|pub|expiry)[_-]?date|_?build\.(?:render|list)|headless|render|unlisted)$/i;
const OTHER_NAMES: Readonly<Record<string, string>> = { pubdate: 'publishdate', unpublishdate: 'expirydate' };
const NONE: Marks = [];

export const isYes = (value: string): boolean => /^\s*(["']?)(?:true|yes)\1\s*$/i.test(value);
export const isNo = (value: string): boolean => /^\s*(["']?)(?:false|no|off)\1\s*$/i.test(value);

export function marksOf(fields: Tiddler['fields']): Marks {
  let marks = NONE;
  for (const field in fields) {
    const name = MARK.exec(field)?.[1]
      ?.toLowerCase()
      .replace(/^_|[_-](?=date)/, '');
    if (name) marks = [...marks, [OTHER_NAMES[name] ?? name, fields[field] ?? '']];
  }
  return marks;
}

export const hasMark = ({ fields }: Tiddler, mark: string, test: (value: string) => boolean): boolean =>
  marksOf(fields).some(([name, value]) => name === mark && test(value));
