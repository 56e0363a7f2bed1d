import type { Pattern } from '../compiler/ir/kernel.js';
import { printProcedure } from '../compiler/ir/print.js';
import type { Device } from './device/device.js';
import { deviceOf, exclusively } from './launch/launch.js';
import { offloader } from './launch/offloader.js';
import { prepare } from './launch/prepare.js';
import { Request } from './launch/request.js';
import type { Reducers, Sum, ValueOf } from './reducers.js';
import { settings, spaceNamed } from './runtime.js';
import { checkOptionNames, oneOf } from './validation.js';
import type { Policy, Workunit } from './workunit.js';
import { workspace } from './launch/workspace.js';

/** How a launch would run. As a string, it is a report. */
export interface Explanation {
  readonly label: string;
  readonly pattern: 'for' | 'reduce' | 'scan';
  readonly space: string;
  readonly generator: string;
  /** Why a slower generator runs than the one that `auto` prefers. */
  readonly fallback?: string;
  /** Under `auto`, while native code does not run: when it will, or why it will not. */
  readonly native?: string;
  readonly vectorized: boolean;
  /** How many iterations run in lock step. */
  readonly lanes: number;
  /** Why the loop is not vectorized. */
  readonly reason?: string;
  /** How the iterations are laid out, why, and what has been timed. Its wording may change. */
  readonly schedule: string;
  /** Why each launch looks up variables in a function's scope, and how to avoid that. */
  readonly lookUp?: string;
  readonly precision: 'float32' | 'float64';
  /** How many checks could not be proved once for the launch, and run in the loop. */
  readonly checks: number;
  /** JavaScript, Wasm's text format, C or WGSL. */
  readonly code: string;
  /** The compiler's own form of the code, which is shorter. Its format may change. */
  readonly ir: string;
}

/** Options of {@link explain}. */
export interface ExplainOptions<Kind extends Pattern = Pattern, R extends Reducers = Reducers> {
  /** By default, what the workunit's number of parameters suggests. */
  readonly pattern?: Kind;
  readonly reducer?: R;
  /** Whether `ir` shows the kernel after each of the compiler's passes, on the host. */
  readonly passes?: boolean;
}

const PATTERNS: readonly Pattern[] = ['for', 'reduce', 'scan'];

/** Compiles a launch without running it, and tells how it would run. */
export function explain<
  P extends Policy,
  F,
  Kind extends Pattern = 'for',
  A = undefined,
  const R extends Reducers = typeof Sum,
>(
  policy: P,
  workunit: Workunit<NoInfer<Kind>, P, ValueOf<R>, A, F>,
  args?: A,
  options?: ExplainOptions<Kind, R>,
): Explanation;
export function explain<P extends Policy, F, A = undefined, const R extends Reducers = typeof Sum>(
  policy: P,
  workunit: Workunit<'reduce' | 'scan', P, ValueOf<R>, A, F>,
  args?: A,
  options?: ExplainOptions<Pattern, R>,
): Explanation;
export function explain(
  policy: Policy,
  workunit: object,
  args?: unknown,
  options: ExplainOptions = {},
): Explanation {
  checkOptionNames('explain', options, ['pattern', 'reducer', 'passes']);
  const { body, domain } = new Request('for', [policy, workunit]);
  const carried = Math.max(
    options.reducer ? 1 : 0,
    body.length - domain.axes.length - (args === undefined ? 0 : 1),
  );
  const pattern = oneOf('pattern', options.pattern ?? PATTERNS[Math.min(2, carried)], PATTERNS);
  const request = new Request(
    pattern,
    [policy, workunit, args, options.reducer],
    explain,
  ).findSite();
  const space = request.spaceName;
  const device = deviceOf(spaceNamed(space));
  const explanation = {
    label: request.label,
    pattern,
    space,
    ...(device
      ? exclusively(request, inspectOn, device)
      : exclusively(request, inspect, !!options.passes)),
  };
  return Object.defineProperty(explanation, 'toString', { value: () => report(explanation) });
}

type Findings = Omit<Explanation, 'label' | 'pattern' | 'space'>;

function inspectOn(request: Request, device: Device): Findings {
  const launch = offloader().bindForDevice(request);
  const { generator, fallback } = device;
  const precision = launch.float32 ? 'float32' : 'float64';
  const { lookUp } = launch.specialization;
  return { generator, fallback, lookUp, vectorized: true, precision, ...device.inspect(launch) };
}

function inspect(request: Request, passes: boolean): Findings {
  if (settings().debug) {
    const [reason, code] = ['debug mode calls the function itself', String(request.body)];
    return {
      generator: 'debug',
      vectorized: false,
      lanes: 1,
      reason,
      schedule: 'one iteration after another',
      precision: 'float64',
      checks: 0,
      code,
      ir: '',
    };
  }
  let prepared = prepare(request);
  prepared.staging?.release();
  const { lookUp } = prepared.specialization;
  // A build may have ended since the last launch.
  prepared.tuner.advance(true);
  prepared = prepare(request);
  prepared.staging?.release();
  const { fallback, tuner, variant } = prepared;
  const { program, checks } = variant.lowering;
  const { lanes, reason, schedule } = variant.accountFor(workspace().slots);
  const { generator } = variant.code;
  return {
    generator,
    fallback: fallback ?? tuner.failure,
    native: generator === 'native' ? undefined : tuner.nativeStatus,
    vectorized: !reason,
    lanes,
    reason,
    schedule: `${schedule}. ${tuner.history}`,
    lookUp,
    precision: tuner.conditions.float32 ? 'float32' : 'float64',
    checks,
    code: variant.listing(),
    ir: passes
      ? variant.dump()
      : [...program.entries].map(([name, entry]) => printProcedure(name, entry)).join('\n'),
  };
}

function report(of: Explanation): string {
  return [
    `${JSON.stringify(of.label)}: a parallel ${of.pattern} on ${of.space}, in ${of.precision}`,
    `generator: ${of.generator}${of.fallback ? `, because ${of.fallback}` : ''}`,
    ...(of.native && !of.fallback ? [`native code: ${of.native}`] : []),
    `vectorized: ${of.vectorized ? `yes, ${of.lanes} lanes` : `no, because ${of.reason}`}`,
    `schedule: ${of.schedule}`,
    ...(of.lookUp ? [`scope: looked up at each launch, because ${of.lookUp}.`] : []),
    `checks in the loop: ${of.checks}`,
    '',
    of.code,
  ].join('\n');
}
