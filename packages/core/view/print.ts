import { sizeOf } from './geometry.js';
import type { Elements } from './elements.js';

/** A View with more elements than this shows only the ends of each long axis. */
const MAX_SHOWN = 200;
const EDGE = 3;

function format({ array, dtype }: Elements, offset: number): string {
  const value = array[offset];
  if (dtype === 'bool') return String(Boolean(value));
  if (Object.is(value, -0)) return '-0';
  if (dtype !== 'float32') return String(value);
  // The fewest digits that give the same float32 back.
  const shortest = [6, 7, 8, 9].map((digits) => Number((value as number).toPrecision(digits)));
  return String(shortest.find((candidate) => Math.fround(candidate) === value) ?? value);
}

/** The elements in nested brackets, with columns aligned. */
export function printElements(elements: Elements): string {
  const { shape, strides } = elements;
  if (shape.includes(0)) return '[]';
  const edge = shape.length > 4 ? 1 : EDGE;
  const shown = shape.map((extent) => {
    const all = sizeOf(shape) <= MAX_SHOWN || extent <= 2 * edge;
    const ends = (k: number): number | undefined =>
      k < edge ? k : k > edge ? extent - 2 * edge - 1 + k : undefined;
    return Array.from({ length: all ? extent : 2 * edge + 1 }, (_, k) => (all ? k : ends(k)));
  });
  let widest = 0;
  const print = (axis: number, offset: number, width: number): string => {
    if (axis === shape.length) {
      const text = format(elements, offset);
      widest = Math.max(widest, text.length);
      return text.padStart(width);
    }
    const parts = shown[axis].map((k) =>
      k === undefined ? '…' : print(axis + 1, offset + k * strides[axis], width),
    );
    const below = shape.length - 1 - axis;
    return `[${parts.join(below ? `,${'\n'.repeat(Math.min(below, 2))}${' '.repeat(axis + 1)}` : ', ')}]`;
  };
  const unaligned = print(0, elements.offset, 0);
  return shape.length > 1 ? print(0, elements.offset, widest) : unaligned;
}
