const DEVICE = /^(?:con|prn|aux|nul|com\d|lpt\d)\s*(?:\.|$)/i;

/**
 * Whether Windows takes a file's or folder's name for a device, as it does `nul` and `Con.txt`.
 * Published addresses depend on the answer, so it must not change.
 */
export const isWindowsDevice = (name: string): boolean => DEVICE.test(name);
