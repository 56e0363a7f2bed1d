// What the compiler knows of a launch in debug mode.

import type { Translation } from '../../compiler/frontend/translate.js';
import type { Buffer } from '../../compiler/ir/nodes.js';
import type { Guard, Probe } from '../../compiler/signature.js';
import { usesFloat32 } from '../launch/bind.js';
import type { Operand } from '../launch/binder.js';
import { specialize } from '../launch/cache.js';
import type { Request } from '../launch/request.js';
import { writeBounds } from '../launch/tiling.js';
import { workspace } from '../launch/workspace.js';
import { View } from '../view/view.js';

/** A launch with its translation and its bound arguments. */
export interface Subject {
  readonly request: Request;
  readonly translation: Translation;
  readonly slots: Float64Array;
  /** All the Views and typed arrays that it reaches, in the order of the signature's buffers. */
  readonly operands: readonly Operand[];
  readonly aliasing: string;
  readonly float32: boolean;
}

/** Binds a launch, unless only debug mode can run it. Refuses the operands that any launch would. */
export function subjectOf(request: Request): Subject | undefined {
  const operands: Operand[] = [];
  const shared = workspace().slots;
  let specialization;
  try {
    specialization = specialize(request, shared, operands);
  } catch {
    // If the cause is the program's, such as a getter that throws, the function itself meets it.
    return undefined;
  }
  const { translation, placer } = specialization;
  operands.length = translation.signature.buffers.length;
  const { aliasing } = placer.place(operands, shared);
  const slots = shared.slice(0, translation.signature.slots);
  writeBounds(request.domain, slots);
  const float32 = usesFloat32(request, specialization);
  return { request, translation, slots, operands, aliasing, float32 };
}

/** Frees the room that binding took for `printf`. */
export function freeLog({ translation: { log, signature }, operands }: Subject): void {
  for (const buffer of log ? [log.count, log.entries] : [])
    (operands[signature.buffers.indexOf(buffer)] as View).dispose();
}

/** Whether a word is in the text of the workunit or of a helper. */
export function mentions({ translation }: Subject, word: RegExp): boolean {
  return translation.signature.probes.some(({ guard }) => word.test(textIn(guard)));
}

const textIn = (guard: Guard): string => (guard.kind === 'object' && guard.text) || '';

/** Whether `watched` stands between the function and a probe's value, on each way to it. */
function isWatched(probe: Probe, all: readonly Probe[]): boolean {
  const { step } = probe;
  const isOtherWay = ({ guard, step }: Probe): boolean =>
    guard.kind === 'known' && guard.probe === probe && step.kind !== 'root';
  if (all.some(isOtherWay)) return false;
  if (step.kind === 'root') return true;
  if (step.kind !== 'property') return false;
  const { guard } = step.of;
  return guard.kind === 'object' && guard.type !== 'function' && isWatched(step.of, all);
}

/** The buffers of the typed arrays that the function reaches through a scope, unseen. */
export function capturedArrays({ translation: { signature }, operands }: Subject): Buffer[] {
  return signature.probes.flatMap((probe) => {
    if (probe.guard.kind !== 'buffer' || isWatched(probe, signature.probes)) return [];
    const { buffer } = probe.guard;
    return operands[signature.buffers.indexOf(buffer)] instanceof View ? [] : [buffer];
  });
}
