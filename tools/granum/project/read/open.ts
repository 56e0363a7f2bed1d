import { InputError, type Dataset } from '../dataset.js';
import { readCsv, type CsvOptions } from './csv.js';
import { readJson, type JsonOptions } from './geojson.js';
import { Lookahead, decode } from './text.js';

export interface ReadOptions extends CsvOptions, JsonOptions {
  readonly encoding?: string;
}

/** A title such as "[draft] Stations" does not match. */
const JSON_START = /^[\s\u001e\ufeff]*(\{|\[\s*([{[\]]|$)|\/[/*])/; // eslint-disable-line no-control-regex

function refuse(options: ReadOptions, names: (keyof ReadOptions)[], kind: string): void {
  const given = names.find((name) => options[name] !== undefined);
  if (given) throw new InputError(`it is ${kind}, which has no use for --${given}.`);
}

/** Starts to read an input. Its content tells the format, so that pipes need no flag. */
export async function openDataset(
  bytes: AsyncIterable<Buffer>,
  options: ReadOptions,
): Promise<Dataset> {
  const text = new Lookahead(decode(bytes, options.encoding));
  while (text.head.trim().length < 2 && (await text.extend()));
  if (!text.head.trim()) throw new InputError('it is empty.');
  if (/^\s*<[?!a-z]/i.test(text.head))
    throw new InputError('it is XML or HTML. Give GeoJSON, TopoJSON or CSV.');
  if (JSON_START.test(text.head)) {
    refuse(options, ['columns', 'decimal'], 'JSON');
    return readJson(text, options);
  }
  refuse(options, ['layer'], 'a table');
  return readCsv(text, options);
}
