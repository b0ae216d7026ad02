/** Where things are on a site. */
export interface Addresses {
  urlOf(title: string): string | undefined;
  tagUrl(tag: string): string | undefined;
  /** The title of the attachment with this address. */
  attachmentAt(url: string): string | undefined;
  /** The address of a file in the site's folder of assets. */
  assetUrl(name: string): string;
  /** Where the page with a path is, which is empty for the home page. Only a site has this, and old addresses. */
  place?(path: string): { readonly url: string };
  readonly redirects?: readonly { readonly url: string; readonly to: string; readonly title: string }[];
}
