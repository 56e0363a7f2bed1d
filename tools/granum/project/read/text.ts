// Bytes to text. This is the one place that knows of encodings.

import { InputError } from '../dataset.js';

const OTHER_FILES: readonly [start: string, what: string][] = [
  ['PK\x03\x04', 'a ZIP archive or an Excel workbook. Unpack it, or save the sheet as CSV'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook. Save the sheet as CSV'],
  ['\x1f\x8b', 'compressed. Pipe it in, as in: gunzip -c FILE | granum project - …'],
  ['\0\0\x27\x0a', 'a shapefile. Convert it to GeoJSON first'],
  ['SQLite format 3', 'a GeoPackage or another database. Convert it to GeoJSON first'],
];

/** The encoding that the first bytes show: by a byte-order mark, or by the zeros of ASCII. */
function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString('latin1', 0, 512);
  const other = OTHER_FILES.find(([magic]) => start.startsWith(magic));
  if (other) throw new InputError(`it is ${other[1]}.`);
  if (
    ['\xff\xfe\0\0', '\0\0\xfe\xff'].some((mark) => start.startsWith(mark)) ||
    start.includes('\0\0\0')
  )
    throw new InputError('it is binary, or UTF-32. Give GeoJSON, TopoJSON or CSV, saved as UTF-8.');
  if (start.startsWith('\xef\xbb\xbf')) return 'utf-8';
  if (start.startsWith('\xff\xfe')) return 'utf-16le';
  if (start.startsWith('\xfe\xff')) return 'utf-16be';
  const zeros = [0, 0];
  for (let k = 0; k < start.length; k++) if (start[k] === '\0') zeros[k % 2]++;
  if (Math.max(...zeros) > start.length / 8) return zeros[0] > zeros[1] ? 'utf-16be' : 'utf-16le';
  return undefined;
}

/** How many lines end in a text. */
export function countLines(text: string): number {
  const ending = text.includes('\n') ? '\n' : '\r';
  let count = 0;
  for (let at = text.indexOf(ending); at >= 0; at = text.indexOf(ending, at + 1)) count++;
  return count;
}

/** The text of the bytes. A byte-order mark overrides `fallback`, and is dropped. */
export async function* decode(
  bytes: AsyncIterable<Buffer>,
  fallback = 'utf-8',
): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  let head = Buffer.alloc(0);
  let line = 1;
  const textOf = (chunk: Buffer, isLast: boolean): string => {
    decoder ??= new TextDecoder(markedEncoding(chunk) ?? fallback, { fatal: true });
    try {
      const text = decoder.decode(chunk, { stream: true }) + (isLast ? decoder.decode() : '');
      line += countLines(text);
      return text;
    } catch {
      // The first bytes may end a character of the chunk before, so the search starts after them.
      const loose = new TextDecoder(decoder.encoding).decode(chunk);
      throw new InputError(
        `the text is not ${decoder.encoding.toUpperCase()}. Save the file as UTF-8, or name its ` +
          'encoding, as in --encoding windows-1252.',
        line + countLines(loose.slice(0, Math.max(0, loose.indexOf('\ufffd', 3)))),
      );
    }
  };
  for await (const chunk of bytes) {
    if (decoder) yield textOf(chunk, false);
    else if ((head = Buffer.concat([head, chunk])).length >= 16) yield textOf(head, false);
  }
  yield textOf(decoder ? Buffer.alloc(0) : head, true);
}

/** Text that can be looked into before it is read. */
export class Lookahead implements AsyncIterable<string> {
  /** What has come so far. Reading starts with it. */
  head = '';
  isComplete = false;

  constructor(private readonly chunks: AsyncGenerator<string>) {}

  /** Adds to `head`, or returns false at the end of the text. */
  async extend(): Promise<boolean> {
    const { done, value } = await this.chunks.next();
    if (done) this.isComplete = true;
    else this.head += value;
    return !done;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<string> {
    yield this.head;
    yield* this.chunks;
  }
}
