// The bracketed syntax that every version of well-known text shares.

import { ProjectionError } from './error.js';
import { parseDecimal } from './proj-string.js';

/** A keyword, in upper case, with its plain values and its inner nodes. */
export interface WktNode {
  readonly keyword: string;
  readonly values: string[];
  readonly children: WktNode[];
}

const TOKEN = /\s*(?:"((?:[^"]|"")*)"|([^\s"[\](),]+)\s*([[(])?|([\]),]))/y;

/** The first node of the text. ESRI puts a vertical system after it, which is left out. */
export function parseWkt(text: string): WktNode {
  const root: WktNode = { keyword: '', values: [], children: [] };
  const open = [root];
  let [position, needsValue] = [0, true];
  while (position < text.length) {
    TOKEN.lastIndex = position;
    const [all, quoted, word, bracket, mark] = TOKEN.exec(text) ?? [];
    const node = open[open.length - 1];
    if (!all || needsValue === Boolean(mark) || (node === root && !bracket && mark !== ',')) {
      throw new ProjectionError(
        `Cannot read the WKT at character ${position + 1}, "${text.slice(position, position + 20).trim()}". Check its quotes, commas and brackets.`,
      );
    }
    if (bracket) {
      const child = { keyword: word.toUpperCase(), values: [], children: [] };
      node.children.push(child);
      open.push(child);
    } else if (!mark) node.values.push(word ?? quoted.replaceAll('""', '"'));
    else if (mark !== ',') open.pop();
    needsValue = Boolean(bracket) || mark === ',';
    position += all.length;
  }
  if (open.length === 1) return root.children[0];
  throw new ProjectionError(
    `The WKT ends inside ${open[open.length - 1].keyword}. Check that the whole text was copied.`,
  );
}

/** The inner nodes with one of these keywords. */
export function childrenOf(node: WktNode | undefined, ...keywords: string[]): WktNode[] {
  return node?.children.filter((child) => keywords.includes(child.keyword)) ?? [];
}

/** The first inner node with one of these keywords, which must be there. */
export function required(node: WktNode, ...keywords: string[]): WktNode {
  const [child] = childrenOf(node, ...keywords);
  if (child) return child;
  throw new ProjectionError(`The WKT's ${node.keyword} has no ${keywords[0]}. Add it.`);
}

/** The numbers after a node's name, of which there must be `count`. */
export function numbersOf({ keyword, values }: WktNode, count: number): number[] {
  const numbers = values.slice(1).map(parseDecimal);
  if (numbers.length === count && !numbers.some(Number.isNaN)) return numbers;
  throw new ProjectionError(
    `Cannot read ${keyword}[${values.join(',')}]. Give a name and ${count === 1 ? 'one number' : `${count} numbers`}, with a point for decimals.`,
  );
}
