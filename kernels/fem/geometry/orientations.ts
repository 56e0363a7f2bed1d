import { View } from 'granum';
import { upTo } from '../arguments.js';
import { Data } from '../containers/data.js';
import { periodic } from '../containers/dimensions.js';
import { fill } from '../containers/sweep.js';
import { referenceCell } from '../reference/topology.js';
import { spanOf, vertexNodesOf, type Mesh, type NodeSource, type Workset } from './mesh.js';

/**
 * How each cell sees its edges and faces, against the order of their nodes' numbers in the mesh.
 */
export interface Orientations {
  /** (C, edges): 1 if the edge runs from the higher number to the lower, and else 0. */
  readonly edges: Data<2>;
  /**
   * (C, faces): the place of the face's lowest vertex, plus its count of vertices if the next
   * vertex has a higher number than the one before.
   */
  readonly faces: Data<2>;
}

interface Rings {
  readonly source: NodeSource;
  readonly first: number;
  /** For each subcell, how many vertices it has and then their nodes. */
  readonly rings: View<'int32', 2>;
}

function orientationAt([c, subcell]: number[], { source, first, rings }: Rings): number {
  const size = rings[subcell][0];
  const numberOf = (k: number): number =>
    source.node(first + c, rings[subcell][1 + (k < size ? k : k - size)]);
  let lowest = 0;
  for (let k = 1; k < size; k++) if (numberOf(k) < numberOf(lowest)) lowest = k;
  return numberOf(lowest + 1) > numberOf(lowest + size - 1) ? lowest + size : lowest;
}

/** The orientations of a workset. Those of a grid repeat from box to box. */
export function orientationsOf(mesh: Mesh, workset: Workset): Orientations {
  const [first, count] = spanOf(mesh, workset);
  if (!mesh.sharesNodes) {
    throw new RangeError(
      'Orientations follow from the numbers of shared nodes. Make the geometry with cellToNodes.',
    );
  }
  const { subcells, dimension } = referenceCell(mesh.basis.topology);
  const nodes = vertexNodesOf(mesh);
  const [edges, faces] = [1, 2].map((d) => {
    const lists = d < dimension ? subcells[d] : [];
    const data = Data.zeros([periodic(count, mesh.grid?.parts ?? count), lists.length]);
    if (!lists.length) return data;
    const rows = lists.map((ring) => [ring.length, ...upTo(4).map((k) => nodes[ring[k] ?? 0])]);
    const rings = View.from(rows, { dtype: 'int32' });
    fill('fem.orientations', data, orientationAt, { source: mesh.source, first, rings });
    return data;
  });
  return { edges, faces };
}
