// The shaders of each translation. Like the host's variants, they depend on the aliasing and on
// facts about the numbers, and also on which operands share a binding.

import { compileFacts } from '../compiler/emit/js/facts.js';
import { emitWgsl, teamBytesOf, type Shader } from '../compiler/emit/wgsl/emit-wgsl.js';
import type { Translation } from '../compiler/frontend/translate.js';
import type { Kernel } from '../compiler/ir/kernel.js';
import { lowerForDevice } from '../compiler/lower-for-device.js';
import type { DeviceLaunch } from '../core/device/device.js';
import { compiling } from '../core/hooks.js';
import type { Plan } from './bindings.js';
import { fitsOneBox, widthFor } from './dispatches.js';

/** A shader, and the launches that it serves. */
export interface Variant {
  readonly shader: Shader;
  readonly kernel: Kernel;
  readonly checks: number;
  readonly schedule: string;
  readonly key: string;
  holds(slots: Float64Array): boolean;
}

/** What a device's shaders are made for. */
export interface Target {
  readonly safe: boolean;
  readonly invocations: number;
  readonly workgroupBytes: number;
  readonly maxTeamSize: number;
}

const MAX_VARIANTS = 32;

/** Finds or writes shaders. */
export class Shaders {
  private readonly variants = new WeakMap<Translation, Variant[]>();

  constructor(private readonly target: Target) {}

  /** The variant for a launch whose slots are complete. */
  variantFor<M>(launch: DeviceLaunch<M>, plan: Plan<M>): Variant {
    const { translation, slots, float32, aliasing } = launch;
    const { fastMath } = launch.domain;
    const bindings = plan.regionOf.map(({ binding }) => binding);
    const width = translation.kernel.accumulator
      ? 0
      : widthFor(launch.domain, this.target.invocations);
    const isSplit = !fitsOneBox(launch.domain, translation.kernel);
    const key = `${width} ${isSplit} ${aliasing} ${float32} ${fastMath} ${bindings.join()}`;
    const variants = this.variants.get(translation) ?? [];
    const known = variants.find((variant) => variant.key === key && variant.holds(slots));
    if (known) return known;
    // A kernel that has needed a second variant may need many.
    const isGeneral = isSplit || variants.some((variant) => variant.key === key);
    const variant = {
      key,
      ...compiling(() => this.compile(launch, bindings, { width, isGeneral })),
    };
    this.variants.set(translation, [variant, ...variants.slice(0, MAX_VARIANTS - 1)]);
    return variant;
  }

  private compile<M>(
    launch: DeviceLaunch<M>,
    bindings: readonly number[],
    shape: { width: number; isGeneral: boolean },
  ): Omit<Variant, 'key'> {
    const { translation, slots, float32 } = launch;
    const { fastMath } = launch.domain;
    const { maxTeamSize, workgroupBytes } = this.target;
    const { kernel, facts, checks, schedule } = lowerForDevice(
      translation,
      { sample: slots, overlap: launch.overlap(), float32 },
      { maxTeamSize, hasMemoryFor: (body) => teamBytesOf(body) <= workgroupBytes },
    );
    const bindingOf = new Map(
      translation.signature.buffers.map((buffer, k) => [buffer, bindings[k]]),
    );
    const shader = emitWgsl(kernel, {
      ...shape,
      ...this.target,
      sample: slots,
      bindingOf,
      float32,
      fastMath,
    });
    const areTrue = compileFacts(facts);
    const holds = (given: Float64Array): boolean => areTrue(given) && shader.parameters.fits(given);
    return { shader, kernel, checks, schedule, holds };
  }
}
