import { crc32 } from 'node:zlib';
import { orientationAlone } from './tiff.ts';

const SIGNATURE_BYTES = 8;
/** The critical chunks, whose names start with a capital, and those of colour, scale and animation. */
const NEEDED = /^(?:[A-Z]...|tRNS|gAMA|cHRM|sRGB|iCCP|sBIT|cICP|mDCV|cLLI|bKGD|pHYs|acTL|fcTL|fdAT)$/;

function exifChunk(exif: Buffer): Buffer {
  const chunk = Buffer.concat([Buffer.from([0, 0, 0, exif.length]), Buffer.from('eXIf'), exif, Buffer.alloc(4)]);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

export function cleanPng(file: Buffer): Buffer {
  const parts = [file.subarray(0, SIGNATURE_BYTES)];
  let at = SIGNATURE_BYTES;
  while (at + 8 <= file.length) {
    const name = file.toString('latin1', at + 4, at + 8);
    if (!/^[a-z]{4}$/i.test(name)) break;
    const chunk = file.subarray(at, at + 12 + file.readUInt32BE(at));
    const exif = name === 'eXIf' && orientationAlone(chunk.subarray(8, -4));
    if (exif) parts.push(exifChunk(exif));
    else if (NEEDED.test(name)) parts.push(chunk);
    at = name === 'IEND' ? file.length : at + chunk.length;
  }
  // What is left over is damaged, and stays as it is.
  return Buffer.concat([...parts, file.subarray(at)]);
}
