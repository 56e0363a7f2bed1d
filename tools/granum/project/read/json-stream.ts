// Finds the values of a stream of JSON, and the features inside a collection, so that no more than
// one feature has to be held. It only matches brackets: each piece is parsed afterwards.

import { InputError, excerpt } from '../dataset.js';

/** A piece of the input, and the line on which it starts. */
export interface JsonPiece {
  /**
   * A `value` is at the top level. A collection comes as its `start`, each `item`, and its `end`.
   * The first has the members before the features, and the last has all but the features.
   */
  readonly kind: 'value' | 'start' | 'item' | 'end';
  readonly json: string;
  readonly line: number;
}

const [QUOTE, BACKSLASH, COMMA, NEWLINE] = [...'"\\,\n'].map((sign) => sign.charCodeAt(0));
const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY] = [...'{}[]'].map((sign) =>
  sign.charCodeAt(0),
);

/** White space, RFC 8142's record separator, and the marks of files that were joined. */
const isBlank = (code: number): boolean => code <= 32 || code === 0xfeff;

/** Takes chunks of text, and gives the pieces that they complete. */
export class JsonSplitter {
  private line = 1;
  /** The open piece: its text in earlier chunks, its first line, and how deep the scan is in it. */
  private text = '';
  private firstLine = 1;
  private depth = 0;
  private isInString = false;
  private isEscaped = false;
  /** The collection whose features are being read, or have been. A bare array has no `head`. */
  private collection?: { head: string; line: number; last: 'start' | 'item' | 'comma' | 'end' };

  push(chunk: string): JsonPiece[] {
    const pieces: JsonPiece[] = [];
    for (let at = 0; at < chunk.length;)
      at = this.depth ? this.scanPiece(chunk, at, pieces) : this.scanGap(chunk, at, pieces);
    return pieces;
  }

  /** Throws if the text has stopped inside a value. */
  finish(): void {
    if (!this.depth && !this.collection) return;
    throw new InputError(
      'the JSON that starts here never ends. The file is cut short, or a bracket is missing.',
      this.depth ? this.firstLine : this.collection!.line,
    );
  }

  /** Reads one character between pieces. */
  private scanGap(chunk: string, at: number, pieces: JsonPiece[]): number {
    const code = chunk.charCodeAt(at);
    const { collection, line } = this;
    if (code === NEWLINE) this.line++;
    if (isBlank(code)) return at + 1;
    if (code === OPEN_OBJECT && collection?.last !== 'item') {
      [this.text, this.firstLine, this.depth] = ['{', line, 1];
    } else if (code === OPEN_ARRAY && !collection) {
      this.collection = { head: '', line, last: 'start' };
      pieces.push({ kind: 'start', json: '{}', line });
    } else if (code === COMMA && collection?.last === 'item') {
      collection.last = 'comma';
    } else if (code === CLOSE_ARRAY && collection && collection.last !== 'comma') {
      collection.last = 'end';
      if (collection.head)
        [this.text, this.firstLine, this.depth] = [`${collection.head}]`, collection.line, 1];
      else this.collection = undefined;
    } else {
      const wanted = collection?.last === 'item' ? 'a comma' : 'a GeoJSON object';
      const found = excerpt(chunk.slice(at, at + 80).split(/[\r\n]/)[0]);
      const hint =
        chunk[at] === '/'
          ? ' JSON has no comments.'
          : code === CLOSE_ARRAY && collection
            ? ' Remove the comma before it.'
            : '';
      throw new InputError(`${wanted} should come here, and not ${found}.${hint}`, line);
    }
    return at + 1;
  }

  /** Reads on in the open piece, to its end or that of the chunk. */
  private scanPiece(chunk: string, start: number, pieces: JsonPiece[]): number {
    for (let at = start; at < chunk.length; at++) {
      const code = chunk.charCodeAt(at);
      if (this.isInString) {
        if (code === NEWLINE) throw new InputError('a string lacks its closing quote.', this.line);
        if (code === QUOTE && !this.isEscaped) this.isInString = false;
        this.isEscaped = code === BACKSLASH && !this.isEscaped;
      } else if (code < OPEN_ARRAY) {
        if (code === QUOTE) this.isInString = true;
        else if (code === NEWLINE) this.line++;
      } else if (code === OPEN_ARRAY || code === OPEN_OBJECT) {
        if (this.depth++ > 1 || code === OPEN_OBJECT || this.collection) continue;
        const head = this.text + chunk.slice(start, at + 1);
        if (!/[{,]\s*"features"\s*:\s*\[$/.test(head)) continue;
        [this.collection, this.depth] = [{ head, line: this.firstLine, last: 'start' }, 0];
        pieces.push({ kind: 'start', json: `${head}]}`, line: this.firstLine });
        return at + 1;
      } else if ((code === CLOSE_ARRAY || code === CLOSE_OBJECT) && --this.depth === 0) {
        const { collection } = this;
        const kind = !collection ? 'value' : collection.last === 'end' ? 'end' : 'item';
        pieces.push({ kind, json: this.text + chunk.slice(start, at + 1), line: this.firstLine });
        if (kind === 'item') collection!.last = 'item';
        else this.collection = undefined;
        return at + 1;
      }
    }
    this.text += chunk.slice(start);
    return chunk.length;
  }
}
