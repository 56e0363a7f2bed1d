// Which check fails first depends on the schedule and on the threads. An error should not, so a
// launch that has failed is followed by its checks alone, in the order of a plain loop.

import type { Translation } from '../../compiler/frontend/translate.js';
import { PORTABLE } from '../../compiler/ir/machine.js';
import { checksOnly } from '../../compiler/passes/checks-only.js';
import { Planning } from '../../compiler/schedule/planning.js';
import type { Prepared } from './prepare.js';
import { machineOf, startVariant, type Variant } from '../tuning/variant.js';

/** The error of a launch that should take longer than this does not wait for its checks to run again. */
const MAX_NANOSECONDS = 1e9;

/** Scalar code for the checks of a launch, if they can run again. It reaches memory as the launch did. */
export function checkerFor(
  { specialization, tuner, variant, places, work }: Prepared,
  slots: Float64Array,
): Variant | undefined {
  const { overlap } = tuner.planning.plan;
  const kernel = work <= MAX_NANOSECONDS && checksOnly(specialization.translation.kernel, overlap);
  if (!kernel) return undefined;
  const translation: Translation = { ...specialization.translation, kernel };
  const request = { ...tuner.conditions, overlap, specializes: false, isExhaustive: false };
  const planning = new Planning(translation, { ...request, sample: slots });
  const { schedule } = planning.propose(PORTABLE.js).ranked[0];
  const skipsBuild = variant.code.generator === 'native' && places.every(({ outside }) => !outside);
  const generator = skipsBuild ? 'wasm' : variant.code.generator;
  const source = { planning, planAgain: () => planning };
  const candidate = { generator, schedule: { ...schedule, interleave: 1 } };
  return startVariant(source, candidate, machineOf(generator, true)!, true)();
}
