// The commands of one launch.

import { BEYOND_SITE, STATUS_WORDS } from '../compiler/emit/wgsl/drivers.js';
import { CheckFailure } from '../compiler/executable.js';
import { SLOT } from '../compiler/ir/kernel.js';
import { Diagnostic } from '../compiler/source.js';
import type { DeviceLaunch, Outcome, Receiver } from '../core/device/device.js';
import type { Batch, Results } from './batch.js';
import type { Plan, Region } from './bindings.js';
import type { Block, Memory } from './buffers.js';
import type { Dispatch } from './dispatches.js';
import { roundUp } from './flags.js';
import type { Bound, Pipeline } from './pipeline.js';
import type { Step } from './queue.js';
import { PARAMETER_BYTES } from './workbench.js';

/** All that is decided about a launch. */
export interface Planned {
  readonly launch: DeviceLaunch<Memory>;
  readonly plan: Plan<Memory>;
  readonly pipeline: Pipeline;
  readonly dispatches: readonly Dispatch[];
  /** The buffer of the packed binding. */
  readonly pack?: Block;
  readonly alignment: number;
}

/** A binding holds at least one element, also for a View without any. */
const MIN_BINDING_BYTES = 8;

function bindingsOf({ plan, pack }: Planned): Bound[] {
  const bound: Bound[] = [];
  for (const { memory, start, end, binding } of plan.regions) {
    const isEmpty = end === start;
    bound[binding] = {
      block: memory.block,
      offset: isEmpty ? 0 : start,
      size: isEmpty ? MIN_BINDING_BYTES : end - start,
    };
  }
  if (plan.packed)
    bound[plan.packed.binding] = {
      block: pack!,
      offset: 0,
      size: Math.max(plan.packed.bytes, MIN_BINDING_BYTES),
    };
  return bound;
}

function outcomeOf(report: DataView): Outcome {
  const cells = new DataView(report.buffer, report.byteOffset + 4 * STATUS_WORDS);
  if (!report.getUint32(0, true)) return { cells };
  const site = report.getUint32(4, true);
  if (site !== BEYOND_SITE) return { failure: new CheckFailure(site, report.getFloat64(8, true)) };
  const failure = new Diagnostic(
    'computes with a finite number beyond the range of float64 on the GPU, which is from 1.2e-38 to 3.4e38',
    'Scale the numbers, or run this launch on the space threads.',
  );
  return { failure };
}

/** The step that runs a launch. */
export function launchStep(planned: Planned, receiver: Receiver): Step {
  const { launch, plan, pipeline, dispatches, pack } = planned;
  const { slots, translation } = launch;
  const { parameters, workBytes } = pipeline.shader;
  const { buffers, written } = translation.signature;
  const results = receiver.results as readonly Memory[];
  const cellBytes = 8 * (translation.kernel.accumulator?.types.length ?? 0);
  const reportWords = STATUS_WORDS + cellBytes / 4;
  const parameterBytes = dispatches.length * roundUp(parameters.bytes, planned.alignment);
  if (parameterBytes > PARAMETER_BYTES)
    throw new Diagnostic(
      `has ${launch.domain.iterations} iterations, too many for one launch`,
      'Split its range.',
    );
  const packed = plan.regions.filter(
    ({ binding, start, end }) => binding === plan.packed?.binding && start < end,
  );
  const isWritten = (region: Region<Memory>): boolean =>
    buffers.some((buffer, k) => written.has(buffer) && plan.regionOf[k] === region);
  let status = 0;
  let ticket: number | undefined;

  const dispatchAll = (batch: Batch): void => {
    const pass = batch.compute();
    const group = pipeline.select(pass, bindingsOf(planned));
    // A failure is worded from the launch's own slots.
    const own = slots.slice();
    for (const { box, header, groups } of dispatches) {
      box.begin.forEach((begin, axis) => {
        own[SLOT.begin(axis)] = begin;
        own[SLOT.tileSize(axis)] = box.extent[axis];
      });
      const at = batch.takeParameters(parameters.bytes);
      parameters.write(batch.bench.parameterData, at, own, { ...header, status });
      pass.setBindGroup(0, group, [at]);
      pass.dispatchWorkgroups(...groups);
    }
  };
  return {
    needs: [
      pipeline,
      ...[...plan.regions.map(({ memory }) => memory), ...results].map(({ block }) => block),
      ...(pack ? [pack] : []),
    ],
    workBytes,
    parameterBytes,
    reportWords,
    isTimed: receiver.isTimed,
    encode(batch) {
      status = batch.takeReport(reportWords);
      for (const { memory, start, end, at } of packed)
        batch
          .commands()
          .copyBufferToBuffer(memory.block.buffer, start, pack!.buffer, at, end - start);
      if (receiver.isTimed) ticket = batch.time(() => dispatchAll(batch));
      else dispatchAll(batch);
      for (const { memory, start, end, at } of packed.filter(isWritten))
        batch
          .commands()
          .copyBufferToBuffer(pack!.buffer, at, memory.block.buffer, start, end - start);
      for (const { block } of results)
        batch
          .commands()
          .copyBufferToBuffer(
            batch.bench.work,
            4 * (status + STATUS_WORDS),
            block.buffer,
            0,
            cellBytes,
          );
    },
    done(outcome: Results | Diagnostic) {
      if (outcome instanceof Diagnostic) return receiver.done({ failure: outcome });
      const seconds = ticket === undefined ? undefined : outcome.seconds(ticket);
      receiver.done({ ...outcomeOf(outcome.report(status)), seconds });
    },
  };
}
