import { cached } from '../model/cached.ts';
import { decodeAttribute } from '../model/html.ts';
import type { Body } from '../render/renderer.ts';

const byBody = new WeakMap<Body, readonly string[]>();

/** What a body shows or links to, without fragments. */
export function addressesIn(body: Body | undefined): readonly string[] {
  const find = (html: string): string[] =>
    Array.from(html.matchAll(/ (?:src|href)="([^"#]*)/g), ([, url = '']) => decodeAttribute(url));
  return body ? cached(byBody, body, () => find(body.html)) : [];
}
