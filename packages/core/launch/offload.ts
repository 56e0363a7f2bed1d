// Runs a launch on a device, and moves what the host has changed there first.

import { CheckFailure } from '../../compiler/executable.js';
import { Diagnostic } from '../../compiler/source.js';
import { reportFailure } from '../device/backlog.js';
import type { Device, DeviceLaunch, Outcome } from '../device/device.js';
import { mirrorOn } from '../device/mirror-on.js';
import { locate, type Home } from '../device/residence.js';
import { emit, tools, type OpenEvent } from '../hooks.js';
import { View } from '../view/view.js';
import { bind, usesFloat32 } from './bind.js';
import type { Operand } from './binder.js';
import type { Specialization } from './cache.js';
import { printLog } from './log.js';
import { diagnose, readResult } from './outcome.js';
import { overlapFrom } from './placement.js';
import type { Request } from './request.js';
import { writeBounds } from './tiling.js';
import { workspace } from './workspace.js';

/** Binds a launch for a device, and fills `operands`. */
export function bindForDevice(
  request: Request,
  operands: Operand[] = [],
): DeviceLaunch<Home> & { readonly bytes: number; readonly specialization: Specialization } {
  const { specialization, placement } = bind(request, operands);
  const { translation } = specialization;
  const { domain, label } = request;
  const { aliasing } = placement;
  const slots = workspace().slots.slice(0, translation.signature.slots);
  writeBounds(domain, slots);
  operands.length = translation.signature.buffers.length;
  const located = operands.map((operand, k) => ({
    ...locate(operand),
    lead: placement.places[k].lead,
  }));
  return {
    bytes: specialization.bytesOf(located, domain.iterations),
    specialization,
    label,
    translation,
    domain,
    slots,
    operands: located,
    aliasing,
    overlap: () => overlapFrom(translation.signature, aliasing),
    float32: usesFloat32(request, specialization),
  };
}

/** A launch that is on its way. */
export interface Offloaded {
  /** That of a reduction or scan. */
  readonly value?: Promise<unknown>;
  /** For a result in a View: Views of its shape with the cells, read as numbers and as BigInts. */
  readonly cells: readonly View[];
}

/** Queues a launch on a device that is ready. A loop's error goes to the next await. */
export function offload(request: Request, device: Device, event: OpenEvent): Offloaded {
  const operands: Operand[] = [];
  const bound = bindForDevice(request, operands);
  const { translation, slots } = bound;
  const { signature, kernel } = translation;
  const { result, domain } = request;
  event.bytes = bound.bytes;
  if (tools.length) event.lookUp = bound.specialization.lookUp;
  if (!domain.iterations) return { value: Promise.resolve(request.identity), cells: [] };

  const mirrors = bound.operands.map(({ memory, start, end }, k) => {
    const operand = operands[k];
    const name = (): string => (operand instanceof View ? operand.name : "a typed array's buffer");
    const mirror = mirrorOn(device, memory, name);
    mirror.upload(start, end);
    return mirror;
  });
  const dtypes = kernel.accumulator?.types.map((type) => (type === 'i64' ? 'int64' : 'float64'));
  const cells = result
    ? [...new Set(dtypes)].map((dtype) => View.zeros(result.shape, { dtype }))
    : [];
  const results = cells.map((view) => {
    const mirror = mirrorOn(device, view.allocation, () => 'a result');
    mirror.deviceWrote(0, 8 * view.size);
    return mirror.buffer;
  });

  let [resolve, reject]: ((value: unknown) => void)[] = [() => undefined, reportFailure];
  const value = signature.shape && new Promise((...ends) => ([resolve, reject] = ends));
  const done = ({ failure, cells: bytes, seconds }: Outcome): void => {
    if (seconds !== undefined) emit('deviceTime', event, seconds);
    const error =
      failure instanceof CheckFailure ? diagnose(failure, translation, operands, slots) : failure;
    if (error) reject(error instanceof Diagnostic ? request.explained(error) : error);
    else if (signature.shape) resolve(readResult(signature.shape, bytes!, { at: 0 }));
  };
  device.launch(
    { ...bound, operands: bound.operands.map((at, k) => ({ ...at, memory: mirrors[k].buffer })) },
    { results, isTimed: tools.some((tool) => tool.deviceTime), done },
  );
  signature.buffers.forEach((buffer, k) => {
    const { start, end } = bound.operands[k];
    if (signature.written.has(buffer)) mirrors[k].deviceWrote(start, end);
  });
  if (translation.log) printLog(translation, operands);
  return { value: value || undefined, cells };
}
