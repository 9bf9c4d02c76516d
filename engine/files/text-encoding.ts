import { isUtf8 } from 'node:buffer';

export interface TextLayout {
  /** `8-bit` is UTF-8 or a Windows code page; `decodeEightBit` tells them apart. */
  readonly encoding: 'utf-16le' | 'utf-16be' | '8-bit';
  /** The length of the byte-order mark. */
  readonly start: number;
}

/** Goes by the byte-order mark, or by the zero bytes of UTF-16 that has none. */
export function sniffText(head: Uint8Array): TextLayout {
  const [a, b, c, d] = head;
  if (a === 0xef && b === 0xbb && c === 0xbf) return { encoding: '8-bit', start: 3 };
  if (a === 0xff && b === 0xfe) return { encoding: 'utf-16le', start: 2 };
  if (a === 0xfe && b === 0xff) return { encoding: 'utf-16be', start: 2 };
  if (a && b === 0 && c && d === 0) return { encoding: 'utf-16le', start: 0 };
  if (a === 0 && b && c === 0 && d) return { encoding: 'utf-16be', start: 0 };
  return { encoding: '8-bit', start: 0 };
}

// Some releases of Node decode windows-1252 as Latin-1, which differs in these 32 places.
const WINDOWS_1252_FROM_0X80 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';

/** In bytes read as Latin-1: the form of a UTF-8 sequence, or else one byte above ASCII. */
const SEQUENCE_OR_BYTE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

const fromWindows1252 = (latin1: string): string =>
  latin1.replace(/[\x80-\x9f]/g, (code) => WINDOWS_1252_FROM_0X80[code.charCodeAt(0) - 0x80]);

/** UTF-8 if most of it is, so that one pasted byte does not garble the rest. Otherwise the Western Windows code page. */
export function decodeEightBit(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (isUtf8(buffer)) return buffer.toString('utf8');
  const latin1 = buffer.toString('latin1');
  let leadOfUtf8 = 0;
  for (const [found] of latin1.matchAll(SEQUENCE_OR_BYTE)) leadOfUtf8 += found.length > 1 ? 1 : -1;
  if (leadOfUtf8 <= 0) return fromWindows1252(latin1);
  return latin1.replace(SEQUENCE_OR_BYTE, (found) =>
    found.length > 1 ? Buffer.from(found, 'latin1').toString('utf8') : fromWindows1252(found),
  );
}

/** A whole text file, however it was saved. */
export function decodeText(bytes: Uint8Array): string {
  const { encoding, start } = sniffText(bytes);
  const body = bytes.subarray(start);
  return encoding === '8-bit' ? decodeEightBit(body) : new TextDecoder(encoding).decode(body);
}
