// Turns the text or the bytes of a GeoJSON file into objects.

import { GeometryError } from '../column/error.js';

/** JSON starts with an ASCII character, so its first bytes show UTF-16 even without a mark. */
function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const isBig = first === 0xfe || first === 0;
  const encoding = isBig ? 'utf-16be' : first === 0xff || second === 0 ? 'utf-16le' : 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}

/** One JSON text, or a sequence: one a line, or each after a record separator (RFC 8142). */
export function parseJson(input: string | Uint8Array): unknown {
  const whole = typeof input === 'string' ? input : decode(input);
  const text = whole.replace(/^\ufeff+/, '');
  const parse = (part: string, row?: number): unknown => {
    try {
      return JSON.parse(part);
    } catch (error) {
      const cause = part.includes('\0')
        ? 'It looks like UTF-16 that was decoded as UTF-8. Pass the bytes of the file'
        : (error as Error).message.replace(/\s+/g, ' ');
      const subject = row === undefined ? 'The GeoJSON' : `Row ${row} of the GeoJSON sequence`;
      throw new GeometryError(`${subject} is not JSON. ${cause}.`, { row });
    }
  };
  // In one JSON text, a comma always stands between two objects.
  const separator = text[0] === '\x1e' ? '\x1e' : /\}[ \t]*[\r\n]\s*\{/.test(text) && /[\r\n]/;
  const parts = separator ? text.split(separator).filter((part) => part.trim()) : [];
  const isSequence = separator === '\x1e' || /^\s*\{.*\}\s*$/s.test(parts[0] ?? '');
  return isSequence ? parts.map(parse) : parse(text);
}
