// Takes valid JSON apart as text. Parsing would round a 64-bit id, turn 1.0 into 1, and reorder
// members whose names are numbers.

import { InputError, type Member } from '../dataset.js';
import { countLines } from './text.js';

/** The index of the quote that ends the string which starts at `start`. */
function endOfString(json: string, start: number): number {
  for (let at = json.indexOf('"', start + 1); ; at = json.indexOf('"', at + 1)) {
    let slashes = 0;
    while (json[at - slashes - 1] === '\\') slashes++;
    if (slashes % 2 === 0) return at < 0 ? json.length : at;
  }
}

/** The items of an array; or the names and values of an object, by turns. */
export function itemsOf(json: string): string[] {
  const items: string[] = [];
  for (let [at, start, depth] = [0, 0, 0]; at < json.length; at++) {
    const sign = json[at];
    if (sign === '"') at = endOfString(json, at);
    else if (sign === '{' || sign === '[') start = depth++ ? start : at + 1;
    else if (
      sign === '}' || sign === ']' ? --depth === 0 : depth === 1 && (sign === ',' || sign === ':')
    ) {
      items.push(json.slice(start, at).trim());
      start = at + 1;
    }
  }
  return items[0] ? items : [];
}

/** The members of an object, in their order. Anything else has none. */
export function membersOf(json: string | undefined): Member[] {
  const items = json?.startsWith('{') ? itemsOf(json) : [];
  const members: Member[] = [];
  for (let k = 0; k < items.length; k += 2)
    members.push([JSON.parse(items[k]) as string, items[k + 1]]);
  return members;
}

export function memberOf(members: readonly Member[] | undefined, name: string): string | undefined {
  return members?.findLast((member) => member[0] === name)?.[1];
}

/** The same JSON with no white space outside its strings. */
export function compact(json: string): string {
  if (!/\s/.test(json)) return json;
  let result = '';
  for (let at = 0; at < json.length;) {
    const quote = json.indexOf('"', at);
    const [start, end] =
      quote < 0 ? [json.length, json.length] : [quote, endOfString(json, quote) + 1];
    result += json.slice(at, start).replace(/\s+/g, '') + json.slice(start, end);
    at = end;
  }
  return result;
}

/** A value as a person would read it: a string without its quotes, and null as nothing. */
export function plainText(json: string): string {
  return json.startsWith('"') ? (JSON.parse(json) as string) : json === 'null' ? '' : compact(json);
}

/** Parses JSON that starts on a line of the input. */
export function parseJson(json: string, line: number): unknown {
  try {
    return JSON.parse(json);
  } catch (error) {
    const { message } = error as Error;
    const position = Number(/at position (\d+)/.exec(message)?.[1] ?? 0);
    const cause = message
      .replace(/( in JSON)? at position[^]*| is not valid JSON$/, '')
      .replace(/\s+/g, ' ');
    throw new InputError(
      `this is not valid JSON: ${cause}.`,
      line + countLines(json.slice(0, position)),
    );
  }
}
