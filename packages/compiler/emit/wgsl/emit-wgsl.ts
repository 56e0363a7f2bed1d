import { SLOT, proceduresOf, type Kernel } from '../../ir/kernel.js';
import { strideSlot, type Buffer, type Call, type Procedure } from '../../ir/nodes.js';
import { flatten } from '../../ir/walk.js';
import { libraryProcedure } from '../../passes/library.js';
import { Diagnostic } from '../../source.js';
import {
  BEYOND_SITE,
  FAIL,
  REPORT_FAILURE,
  REPORT_WORDS,
  entryPoint,
  partialRows,
} from './drivers.js';
import { emitFunction, type Interface, type Module } from './emit-function.js';
import { findDoubles } from './exact-copies.js';
import { TABLE_DECLARATION, TABLE_FUNCTIONS, pairTwinOf } from './math.js';
import { formOf, type Form } from './numbers.js';
import { keepFor } from './pair-functions.js';
import { Parameters, header } from './parameters.js';
import { runningValue } from './running-value.js';
import { BINDING, Storage } from './storage.js';
import { PRELUDE, hiddenFunction, supportFor } from './support.js';
import { TEAM_SUPPORT, TEAM_SUPPORT_BYTES } from './teams.js';

/** What a shader is made for. */
export interface ShaderRequest {
  /** The slots of the launch that is being compiled, and no more. */
  readonly sample: ArrayLike<number>;
  /** The storage binding of each argument buffer, from 0. */
  readonly bindingOf: ReadonlyMap<Buffer, number>;
  readonly float32: boolean;
  readonly fastMath: boolean;
  /** Whether to guard each rounding against the device's compiler. */
  readonly safe: boolean;
  /** The most invocations of a workgroup, a power of two, and its most memory. */
  readonly invocations: number;
  readonly workgroupBytes: number;
  readonly maxTeamSize: number;
  /** For a loop: how many of them lie along the fastest axis. */
  readonly width: number;
  /** Whether it must serve other ranges, offsets and strides than those of the sample. */
  readonly isGeneral: boolean;
}

/** A compute shader, and what a launch must give it. */
export interface Shader {
  readonly code: string;
  readonly parameters: Parameters;
  /** For each of the operands' bindings, whether the shader writes it. */
  readonly writes: readonly boolean[];
  /** The invocations of a workgroup. */
  readonly size: number;
  /** The size of the work buffer that it needs. */
  readonly workBytes: number;
}

/** A reduction has barriers, which wait for fewer invocations in a smaller group. */
const MAX_JOINED = 128;

/** The workgroup memory that a team's body takes. */
export const teamBytesOf = ({ body }: Procedure): number =>
  new Storage(new Map(), flatten(body)).teamBytes + TEAM_SUPPORT_BYTES;

function checkTeam(
  size: number,
  { teamBytes }: Storage,
  { maxTeamSize, workgroupBytes }: ShaderRequest,
): number {
  if (size > maxTeamSize)
    throw new Diagnostic(
      `has teams of ${size}, and this GPU runs teams of at most ${maxTeamSize}`,
      "Use a smaller team size, or 'auto'.",
    );
  const bytes = teamBytes + TEAM_SUPPORT_BYTES;
  if (bytes <= workgroupBytes) return size;
  throw new Diagnostic(
    `needs ${bytes} bytes of scratch memory for a team, its reductions included, and this GPU has ${workgroupBytes}`,
    'Use smaller scratch Views, or a View with a row for each team.',
  );
}

function groupSize(
  { accumulator, teamSize }: Kernel,
  storage: Storage,
  request: ShaderRequest,
): number {
  if (teamSize) return checkTeam(teamSize, storage, request);
  if (!accumulator) return request.invocations;
  const { length } = accumulator.types;
  const room = Math.floor(request.workgroupBytes / (8 * length));
  if (room >= 2) return Math.min(MAX_JOINED, request.invocations, 2 ** Math.floor(Math.log2(room)));
  throw new Diagnostic(
    `has a running value of ${length} numbers, of which a workgroup cannot hold two`,
    'Accumulate them in a View instead.',
  );
}

/** A kernel up to this size compiles at once, and spends much of its time on its parameters. */
const MAX_SPECIALIZED_NODES = 80;

/** The slots with the shape of a launch and of its operands, and their values. */
function geometryOf({ axes }: Kernel, { sample, bindingOf }: ShaderRequest): [number, number][] {
  const slots = [
    ...axes.flatMap((axis) => [SLOT.begin(axis), SLOT.tileSize(axis)]),
    ...[...bindingOf.keys()].flatMap((buffer) => [
      buffer.slot,
      ...Array.from({ length: buffer.rank }, (_, axis) => strideSlot(buffer, axis)),
    ]),
  ];
  return slots.map((slot) => [slot, sample[slot]]);
}

/** The functions `body`, `identity` and `join`. */
function kernelFunctions(kernel: Kernel, forms: readonly Form[], module: Module): string[] {
  const { axes, accumulator, pattern } = kernel;
  const leaves = (name: string): string[] => forms.map((_, leaf) => `${name}.leaf${leaf}`);
  const face = (name: string, declared: string[], inputs: string[]): Interface => ({
    head: `fn ${name}(${declared.join(', ')})${accumulator ? ' -> Running' : ''} {`,
    inputs,
    resultForms: forms,
    leave: (results) => (accumulator ? `return Running(${results.join(', ')});` : 'return;'),
  });
  const begin = (axis: number, form: Form): string => module.parameters.use(SLOT.begin(axis), form);
  const carried = {
    for: [],
    reduce: ['value: Running'],
    scan: ['value: Running', 'is_final: bool'],
  };
  const body = face(
    'body',
    [...axes.map((_, axis) => `at${axis}: u32`), ...carried[pattern]],
    [
      ...axes.map((_, axis) => `finite_add(${begin(axis, 'Pair')}, pair_of_u32(at${axis}))`),
      ...axes.map((_, axis) => `${begin(axis, 'i32')} + i32(at${axis})`),
      ...leaves('value'),
      'is_final',
    ],
  );
  const join = face('join', ['a: Running', 'b: Running'], [...leaves('a'), ...leaves('b')]);
  const faces = [body, face('identity', [], []), join];
  return proceduresOf(kernel).map((procedure, k) => emitFunction(procedure, faces[k], module));
}

/** A kernel whose addresses are lowered, as WGSL. */
export function emitWgsl(kernel: Kernel, request: ShaderRequest): Shader {
  const { safe, float32 } = request;
  const nodes = proceduresOf(kernel).flatMap(({ body }) => flatten(body));
  const isLight =
    nodes.length <= MAX_SPECIALIZED_NODES && !nodes.some(({ kind }) => kind === 'call');
  const parameters = new Parameters(
    new Map(isLight && !request.isGeneral ? geometryOf(kernel, request) : []),
  );
  const library = new Map<string, string>();
  const link = ({ callee, args }: Call): string => {
    const [name, twin] = pairTwinOf(callee)!;
    const inputs = args.map((_, k) => `a${k}`);
    const face: Interface = {
      head: `fn ${name}(${inputs.map((input) => `${input}: Pair`).join(', ')}) -> Pair {`,
      inputs,
      resultForms: ['Pair'],
      leave: ([result]) => `return ${result};`,
      isLibrary: true,
    };
    if (!library.has(name))
      library.set(
        name,
        emitFunction(libraryProcedure(twin), face, { ...module, isDouble: () => false }),
      );
    return name;
  };
  const module: Module = {
    ...request,
    parameters,
    storage: new Storage(request.bindingOf, nodes),
    keep: keepFor(safe),
    isDouble: findDoubles(kernel, request.sample),
    link,
  };

  const size = groupSize(kernel, module.storage, request);
  const forms = (kernel.accumulator?.types ?? []).map((type, leaf) =>
    type === 'f64' && module.isDouble(leaf) ? 'Double' : formOf(type),
  );
  // A float32 kernel overflows to an infinity, as on the host.
  const overflow = float32 ? '' : `if (beyond) { fail(${BEYOND_SITE}, Double()); }`;
  const hasChecks = nodes.some(({ kind }) => kind === 'check');
  const last = `${hasChecks ? 'report_failure(); ' : ''}${overflow}`;
  const functions = [
    entryPoint({ kernel, parameters, size, width: request.width, last }),
    ...kernelFunctions(kernel, forms, module),
    ...(forms.length ? [runningValue(forms, size)] : []),
    ...library.values(),
    ...module.storage.functions.values(),
    ...(kernel.teamSize ? [TEAM_SUPPORT] : []),
    FAIL,
    ...(hasChecks ? [REPORT_FAILURE] : []),
  ].join('\n');
  const support = supportFor(functions, safe, TABLE_FUNCTIONS + hiddenFunction(header('zero')));
  const code = [
    PRELUDE,
    `@group(0) @binding(${BINDING.parameters}) var<uniform> given: array<vec4u, ${parameters.bytes / 16}>;`,
    TABLE_DECLARATION,
    `@group(0) @binding(${BINDING.work}) var<storage, read_write> work: array<atomic<u32>>;`,
    ...module.storage.declarations,
    functions,
    support,
    Parameters.wordsFor(functions + support),
  ].join('\n');
  return {
    code,
    parameters,
    writes: module.storage.bindings.map(({ writes }) => writes),
    size,
    workBytes: 4 * REPORT_WORDS + 8 * forms.length * partialRows(kernel, size),
  };
}
