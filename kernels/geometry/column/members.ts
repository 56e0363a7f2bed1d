// New rows from the members and rings of others.

import {
  LINE,
  MULTI_LINE,
  NULL,
  POLYGON,
  nodeOf,
  rowHasZ,
  type Arrays,
  type Node,
} from './arrays.js';
import { Builder } from './builder.js';

/** A single geometry counts as its own only member. */
function membersOf(arrays: Arrays, row: number): readonly Node[] {
  if (arrays.types[row] === NULL) return [];
  const node = nodeOf(arrays, row);
  return node.type > POLYGON ? node.members : [node];
}

function addMember(builder: Builder, arrays: Arrays, row: number, member: Node): void {
  if (rowHasZ(arrays, row)) builder.markZ();
  builder.copy(arrays, member);
}

/** A row for each direct member, and the row that it came from. */
export function explode(arrays: Arrays): { arrays: Arrays; rows: Int32Array } {
  const builder = new Builder();
  const from: number[] = [];
  for (let row = 0; row < arrays.types.length; row++) {
    for (const member of membersOf(arrays, row)) {
      addMember(builder, arrays, row, member);
      from.push(row);
    }
  }
  const gridSizes = arrays.gridSizes && Float64Array.from(from, (row) => arrays.gridSizes![row]);
  return { arrays: { ...builder.finish(), gridSizes }, rows: Int32Array.from(from) };
}

/** One member of each row, counted from the end if negative, or null. */
export function pickMembers(arrays: Arrays, indexOf: (row: number) => number): Arrays {
  const builder = new Builder();
  for (let row = 0; row < arrays.types.length; row++) {
    const member = membersOf(arrays, row).at(indexOf(row));
    if (member) addMember(builder, arrays, row, member);
    else builder.addNull();
  }
  return { ...builder.finish(), gridSizes: arrays.gridSizes };
}

/** Each polygon's shell as a line, or its holes as a multiline. Other rows give null. */
export function ringsOf(arrays: Arrays, which: 'exterior' | 'interiors'): Arrays {
  const { types, geometryOffsets, partOffsets } = arrays;
  const builder = new Builder();
  const addLine = (ring: number | undefined): void => {
    builder.open(LINE);
    if (ring !== undefined) builder.copyRing(arrays, ring);
    builder.close();
  };
  for (let row = 0; row < types.length; row++) {
    const [first, end] = [partOffsets[geometryOffsets[row]], partOffsets[geometryOffsets[row + 1]]];
    if (rowHasZ(arrays, row)) builder.markZ();
    if (types[row] !== POLYGON) builder.addNull();
    else if (which === 'exterior') addLine(first < end ? first : undefined);
    else {
      builder.open(MULTI_LINE);
      for (let ring = first + 1; ring < end; ring++) addLine(ring);
      builder.close();
    }
  }
  return { ...builder.finish(), gridSizes: arrays.gridSizes };
}
