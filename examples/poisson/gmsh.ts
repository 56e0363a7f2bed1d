// Reads plane meshes of triangles or quadrilaterals in Gmsh's text formats 2.2 and 4.1.

/** Nodes (N, 2) and each cell's nodes, anticlockwise. */
export interface PlaneMesh {
  readonly topology: 'triangle' | 'quadrilateral';
  readonly nodes: number[][];
  readonly cells: number[][];
}

interface Element {
  readonly tag: number;
  readonly type: number;
  readonly nodes: number[];
}

/** Gmsh's numbers for elements of the first order. Points and lines only mark the boundary. */
const TYPES = { line: 1, triangle: 2, quadrilateral: 3, point: 15 };

/** The lines of a section, one after another. */
class Section {
  private at: number;

  constructor(
    private readonly lines: readonly string[],
    private readonly name: string,
  ) {
    this.at = lines.indexOf(`$${name}`);
    if (this.at < 0)
      throw new Error(`There is no $${name} section. Make a mesh file with gmsh -2 model.geo.`);
  }

  /** The numbers on the next line that is not empty, of which there must be `least`. */
  next(least: number): number[] {
    const line = this.advance();
    const numbers = line?.split(/\s+/).map(Number) ?? [];
    if (numbers.length >= least && numbers.every(Number.isFinite)) return numbers;
    return this.fail(`${least} or more numbers`, line);
  }

  /** What `read` gives, so many times. */
  repeat<T>(count: number, read: () => T): T[] {
    const found = [];
    while (found.length < count) found.push(read());
    return found;
  }

  close(): void {
    const line = this.advance();
    if (line !== `$End${this.name}`) this.fail(`$End${this.name}`, line);
  }

  private advance(): string | undefined {
    while (this.lines[++this.at] === '');
    return this.lines[this.at];
  }

  private fail(wanted: string, line?: string): never {
    const found = line === undefined ? 'the file ends' : `it is "${line.slice(0, 60)}"`;
    throw new Error(
      `Line ${this.at + 1} should have ${wanted}, but ${found}. Save the mesh again.`,
    );
  }
}

function decode(bytes: Uint8Array): string[] {
  const mark = (bytes[0] << 8) | bytes[1];
  const encoding = mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8';
  const text = new TextDecoder(encoding).decode(bytes);
  return text.split(/\r\n?|\n/).map((line) => line.trim());
}

function readNodes(section: Section, hasBlocks: boolean): Map<number, number[]> {
  const [count] = section.next(1);
  const rows = hasBlocks
    ? section.repeat(count, () => {
        const tags = section.repeat(section.next(4)[3], () => section.next(1)[0]);
        return tags.map((tag) => [tag, ...section.next(3)]);
      })
    : [section.repeat(count, () => section.next(4))];
  section.close();
  return new Map(rows.flat().map(([tag, ...position]) => [tag, position]));
}

function readElements(section: Section, hasBlocks: boolean): Element[] {
  const blocks = section.repeat(section.next(1)[0], () => {
    if (!hasBlocks) {
      const [tag, type, labels, ...rest] = section.next(4);
      return [{ tag, type, nodes: rest.slice(labels) }];
    }
    const [, , type, count] = section.next(4);
    return section
      .repeat(count, () => section.next(2))
      .map(([tag, ...nodes]) => ({ tag, type, nodes }));
  });
  section.close();
  return blocks.flat();
}

function cellsAmong(elements: readonly Element[]): Element[] {
  const other = elements.find(({ type }) => !Object.values(TYPES).includes(type));
  if (other) {
    throw new Error(
      `Element ${other.tag} has Gmsh's type ${other.type}, ` +
        'which is no triangle or quadrilateral of order 1. Mesh with gmsh -2 -order 1.',
    );
  }
  const cells = elements.filter(({ type }) => type !== TYPES.line && type !== TYPES.point);
  if (!cells.length)
    throw new Error(
      'There are no cells. Mesh with gmsh -2, and give the surface a physical group.',
    );
  if (cells.some(({ type }) => type !== cells[0].type))
    throw new Error(
      'The mesh has both triangles and quadrilaterals. Recombine all of it, or none.',
    );
  // The format 2.2 repeats a cell for each physical group that it is in.
  return [...new Map(cells.map((cell) => [cell.nodes.join(), cell])).values()];
}

/** The mesh in a file's bytes, with only the nodes that its cells use. */
export function readGmsh(bytes: Uint8Array): PlaneMesh {
  const lines = decode(bytes);
  const [version, isBinary] = new Section(lines, 'MeshFormat').next(3);
  if (isBinary || (version !== 2.2 && version !== 4.1)) {
    throw new Error(
      `The format is ${isBinary ? 'binary ' : ''}${version}. Save it as text, ` +
        'with gmsh -format msh41 and without -bin.',
    );
  }
  const positions = readNodes(new Section(lines, 'Nodes'), version > 4);
  const elements = cellsAmong(readElements(new Section(lines, 'Elements'), version > 4));
  const topology = elements[0].type === TYPES.triangle ? 'triangle' : 'quadrilateral';
  const numbers = new Map<number, number>();
  const nodes: number[][] = [];
  const height = positions.get(elements[0].nodes[0])?.[2];
  const cells = elements.map((element) => {
    if (element.nodes.length !== (topology === 'triangle' ? 3 : 4))
      throw new Error(
        `Element ${element.tag} is a ${topology} with ${element.nodes.length} nodes.`,
      );
    const cell = element.nodes.map((tag) => {
      const [x, y, z] = positions.get(tag) ?? [];
      if (x === undefined)
        throw new Error(`Element ${element.tag} has the node ${tag}, which $Nodes does not list.`);
      if (Math.abs(z - height!) > 1e-9 * (1 + Math.hypot(x, y)))
        throw new Error(`Node ${tag} has z = ${z}. The mesh must lie in a plane of constant z.`);
      if (!numbers.has(tag)) numbers.set(tag, nodes.push([x, y]) - 1);
      return numbers.get(tag)!;
    });
    const [a, b, c, d = a] = cell.map((n) => nodes[n]);
    const twiceArea = (c[0] - a[0]) * (d[1] - b[1]) - (c[1] - a[1]) * (d[0] - b[0]);
    // Gmsh follows the direction of the surface's boundary, which may be clockwise.
    return twiceArea < 0 ? cell.reverse() : cell;
  });
  return { topology, nodes, cells };
}
