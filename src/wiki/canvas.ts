/** Whether a file is an Obsidian canvas. Its JSON holds comments and the paths of other files, so none is published. */
export function isCanvas(name: string): boolean {
  return /\.canvas$/i.test(name);
}
