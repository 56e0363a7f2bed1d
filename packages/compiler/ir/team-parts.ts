// A team's loops and `single` become plain loops and branches. Debug mode must still tell them apart.

import type { Location } from '../source.js';
import type { Node, Procedure, Value, Variable } from './nodes.js';

/** The running value of a nested reduction or scan. */
export interface Fold {
  readonly variables: readonly Variable[];
  readonly identity: readonly Value[];
  /** It may use any value from before the loop. */
  readonly join: Procedure;
}

/** A call of one of the team's methods that takes a function. */
export interface TeamPart {
  /** As in `parallelFor` or `single`. */
  readonly method: string;
  readonly location: Location;
  readonly fold?: Fold;
}

/** The parts of a translation, each by the body of its loop or branch. No pass keeps those bodies. */
export type TeamParts = Map<readonly Node[], TeamPart>;

/** Whether the members divide a part among them, so that none runs all of it. */
export const isDivided = ({ method }: TeamPart): boolean => !method.startsWith('vector');
