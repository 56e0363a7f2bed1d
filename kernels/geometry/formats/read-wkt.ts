// Reads well-known text (OGC 06-103r4, section 7), and PostGIS's extended form of it.

import { COLLECTION, LINE, MULTI, POINT, POLYGON, TYPE_NAMES } from '../column/arrays.js';
import { Flaw } from '../column/builder.js';
import { show } from '../column/options.js';
import { Refusal, RowReader } from './rows.js';

const CODES = new Map(TYPE_NAMES.map((name, code) => [name?.toUpperCase(), code]));
CODES.set('LINEARRING', LINE);
const CURVED = /^(CIRCULAR|COMPOUND|CURVE|MULTICURVE|MULTISURFACE|POLYHEDRAL|TIN|TRIANGLE)/;

const SPACE = /[\s\u200b]*/y;
const WORD = /[a-z]*/iy;
const SRID = /srid\s*=\s*(-?\d{1,9})\s*;/iy;
const NUMBER = /[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|nan|inf(?:inity)?)(?=[\s,)]|$)/iy;
const TOKEN = /[(),]|[^\s(),]{1,24}/y;

/** What a coordinate has after x and y. A geometry without a tag takes that of its first one. */
type Tag = '' | 'Z' | 'M' | 'ZM' | undefined;

/** Reads strings of WKT. */
export class WktReader extends RowReader {
  readonly format = 'WKT';
  private text = '';
  private at = 0;
  private tag: Tag;

  read(value: unknown): void {
    [this.text, this.at] = [typeof value === 'string' ? value : '', 0];
    if (typeof value !== 'string') throw new Flaw(`it is ${show(value)}, not a string`);
    if (this.peek() === '') throw new Flaw('the text is empty. Use null for a missing geometry');
    const srid = this.match(SRID);
    if (srid) this.srid = Math.max(0, Number(srid[1]));
    this.tagged(undefined);
    if (this.peek() !== '') throw this.expected('the end of the text');
  }

  locate(): { words: string; position: number } {
    const { text, at } = this;
    const before = text.slice(Math.max(0, at - 24), at).replace(/\s+/g, ' ');
    const after = before && `, after ${JSON.stringify(`${at > 24 ? '…' : ''}${before}`)}`;
    return { words: ` at character ${at}${after}`, position: at };
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  /** The next character that is no space, or '' at the end. */
  private peek(): string {
    while (this.text.charCodeAt(this.at) === 32) this.at++;
    const code = this.text.charCodeAt(this.at);
    if (code < 32 || code > 126) this.match(SPACE);
    return this.text.charAt(this.at);
  }

  private accept(sign: string): boolean {
    const isThere = this.peek() === sign;
    if (isThere) this.at++;
    return isThere;
  }

  /** Takes the next word if it is one of these, in upper case. */
  private keyword<T extends string>(...words: T[]): T | undefined {
    if (this.peek() < 'A') return undefined;
    const start = this.at;
    const word = this.match(WORD)![0].toUpperCase() as T;
    if (words.includes(word)) return word;
    this.at = start;
    return undefined;
  }

  private expected(what: string): Flaw {
    this.peek();
    TOKEN.lastIndex = this.at;
    const found = TOKEN.exec(this.text)?.[0];
    const hint = found?.includes('\0') ? '. It looks like UTF-16 that was decoded as UTF-8' : '';
    return new Flaw(`expected ${what}, but ${found ? `found ${show(found)}` : 'it ends'}${hint}`);
  }

  /** A geometry with its name. */
  private tagged(inherited: Tag): void {
    this.peek();
    const start = this.at;
    const word = this.match(WORD)![0].toUpperCase();
    const [, name, suffix] = CODES.has(word) ? ['', word] : (/^(.*?)(ZM|Z|M)$/.exec(word) ?? []);
    const type = name && CODES.get(name);
    if (!type) {
      this.at = start;
      if (CURVED.test(word))
        throw new Refusal(
          `a column cannot hold a ${word.slice(0, 24)}. Convert it to lines or polygons first`,
        );
      throw this.expected('a type such as POINT, LINESTRING or MULTIPOLYGON');
    }
    this.tag = (suffix as Tag) ?? this.keyword('Z', 'M', 'ZM') ?? inherited;
    this.applyTag();
    this.body(type);
  }

  private applyTag(): void {
    if (this.tag?.includes('M')) this.allowM();
    if (this.tag?.includes('Z')) this.builder.markZ();
  }

  /** EMPTY, or items between parentheses. */
  private list(item: (k: number) => void, isSingle = false): void {
    if (this.keyword('EMPTY')) return;
    if (!this.accept('(')) throw this.expected('"(" or EMPTY');
    let k = 0;
    do item(k++);
    while (!isSingle && this.accept(','));
    if (!this.accept(')')) throw this.expected(isSingle ? '")"' : '"," or ")"');
  }

  private body(type: number): void {
    const { builder, tag } = this;
    builder.open(type);
    if (type === COLLECTION) this.list(() => this.tagged(tag));
    else if (type === POINT + MULTI) this.list(() => this.memberPoint());
    else if (type > POLYGON) this.list(() => this.body(type - MULTI));
    else if (type === POLYGON) {
      this.list((k) => {
        this.list(() => this.coordinate());
        builder.endPolygonRing(k);
      });
    } else {
      this.list(() => this.coordinate(), type === POINT);
      builder.endRing();
    }
    builder.close();
  }

  /** Many writers leave out the parentheses around each point of a multipoint. */
  private memberPoint(): void {
    if (/[(e]/i.test(this.peek())) return this.body(POINT);
    this.builder.open(POINT);
    this.coordinate();
    this.builder.endRing();
    this.builder.close();
  }

  private coordinate(): void {
    const [x, y] = [this.number(), this.number()];
    if (this.tag === undefined) {
      const start = this.at;
      let extra = 0;
      while (extra < 2 && this.peek() && this.match(NUMBER)) extra++;
      this.tag = (['', 'Z', 'ZM'] as const)[extra];
      this.at = start;
      this.applyTag();
    }
    const { tag } = this;
    const z = tag === 'Z' || tag === 'ZM' ? this.number() : NaN;
    if (tag === 'M' || tag === 'ZM') this.number();
    this.builder.add(x, y, z);
  }

  private number(): number {
    this.peek();
    const start = (NUMBER.lastIndex = this.at);
    if (!NUMBER.test(this.text)) throw this.expected('a number');
    const text = this.text.slice(start, NUMBER.lastIndex);
    const value = Number(text);
    if (!Number.isFinite(value) && /\d/.test(text))
      throw new Flaw(`${show(text)} is too large for a float64`);
    this.at = start + text.length;
    if (Number.isFinite(value) || /nan/i.test(text)) return value;
    return text[0] === '-' ? -Infinity : Infinity;
  }
}
