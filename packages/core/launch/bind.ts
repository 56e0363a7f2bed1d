import { Diagnostic } from '../../compiler/source.js';
import { SLOT } from '../../compiler/ir/kernel.js';
import type { Operand } from './binder.js';
import { specialize, type Specialization } from './cache.js';
import type { Placement } from './placement.js';
import type { Request } from './request.js';
import { workspace } from './workspace.js';

/** Thrown, before anything runs, by a launch whose stages must run one after another. */
export const UNFUSABLE = new Error('These launches cannot be fused.');

/** A launch whose numbers are in the workspace. */
export interface Bound {
  readonly specialization: Specialization;
  readonly placement: Placement;
}

/** The arguments of a launch that had to wait, as they were when the program made it. */
export interface Snapshot {
  readonly specialization: Specialization;
  readonly slots: Float64Array;
  readonly operands: readonly Operand[];
}

function bindOne(request: Request, operands: Operand[]): Bound {
  const { slots } = workspace();
  const snapshot = request.snapshot as Snapshot | undefined;
  if (snapshot) {
    slots.set(snapshot.slots.subarray(SLOT.firstFree(0)), SLOT.firstFree(0));
    Object.assign(operands, snapshot.operands);
  }
  const specialization = snapshot?.specialization ?? specialize(request, slots, operands);
  return { specialization, placement: specialization.placer.place(operands, slots) };
}

function bindFused(request: Request, operands: Operand[]): Bound | undefined {
  try {
    const bound = bindOne(request, operands);
    const fuses = bound.specialization.fuses(bound.placement.aliasing, request.domain.precision);
    return fuses ? bound : undefined;
  } catch (error) {
    // Either the stages exceed a limit together, or one will report this under its own label.
    if (error instanceof Diagnostic) return undefined;
    throw error;
  }
}

/** Finds a launch's translation, writes its numbers to the workspace and fills `operands`. */
export function bind(request: Request, operands: Operand[]): Bound {
  const bound = request.earlier.length ? bindFused(request, operands) : bindOne(request, operands);
  if (!bound) throw UNFUSABLE;
  return bound;
}

/** Whether a launch with earlier stages may run as one loop, with its arguments as they are now. */
export function isFusable(request: Request): boolean {
  return bindFused(request, []) !== undefined;
}

/** Whether a bound launch computes in float32. */
export function usesFloat32({ domain }: Request, specialization: Specialization): boolean {
  return domain.precision ? domain.precision === 'float32' : specialization.prefersFloat32;
}
