// What lanes do with the variables that a loop carries: before it, in each batch, and after it.

import { identityOf, type Extremum, type Running } from '../../analysis/running.js';
import type { Builder } from '../../ir/builder.js';
import type { Buffer, Lanes, Value, Variable } from '../../ir/nodes.js';
import { TRUE, i32 } from '../../ir/nodes.js';

/** The vectors of some variables, during one loop over batches. */
export interface Carrier {
  /** What a batch starts from. `lookAhead` gives each lane's term of a scan. */
  before(lookAhead: (nothing: Value) => Value): Value[];
  after(results: readonly Value[]): void;
  finish(): void;
}

/** Makes a carrier, and emits what comes before the loop. */
export type CarrierMaker = (b: Builder, lanes: Lanes) => Carrier;

/** Halves the lanes until the first holds the join of all. */
function acrossLanes(
  b: Builder,
  vectors: Value[],
  join: (low: Value[], high: Value[]) => Value[],
): Value[] {
  for (let half = vectors[0].lanes!.count / 2; half >= 1; half /= 2)
    vectors = join(
      vectors,
      vectors.map((vector) => b.shuffle([vector], (lane) => lane ^ half)),
    );
  return vectors.map((vector) => b.lane(vector, 0));
}

function inVariables(
  b: Builder,
  initial: readonly Value[],
  finish: (last: Value[]) => void,
): Carrier {
  const variables = initial.map((vector) => b.declare(vector));
  const read = (): Value[] => variables.map((variable) => b.get(variable));
  return {
    before: read,
    after: (results) => variables.forEach((variable, k) => b.set(variable, results[k])),
    finish: () => finish(read()),
  };
}

/** Each lane is one of the running values in a local array. */
export const inWays =
  (buffer: Buffer): CarrierMaker =>
  (b, lanes) => {
    const address = [i32(0), i32(1), TRUE];
    return inVariables(b, [b.load(buffer, address, { lanes })], ([last]) =>
      b.store(buffer, [last, ...address]),
    );
  };

/** Each lane joins its own terms, and the lanes are joined at the end. */
export const inAnyOrder =
  (running: Running): CarrierMaker =>
  (b, lanes) => {
    const { op, variable } = running;
    const start = b.get(variable);
    return inVariables(b, [b.splat(identityOf(running) ?? start, lanes)], ([last]) => {
      const flip = (flag: Value): Value => (op === 'and' ? b.op('not', flag) : flag);
      const [total] =
        variable.type === 'bool'
          ? [flip(b.op('any', flip(last)))]
          : acrossLanes(b, [last], ([low], [high]) => [b.op(op, low, high)]);
      b.set(variable, b.op(op, start, total));
    });
  };

/** The lanes find their terms together, which then join one by one. */
export const inOrder =
  (running: Running): CarrierMaker =>
  (b, lanes) => ({
    before: () => [b.splat(identityOf(running)!, lanes)],
    after: ([terms]) => void joinInOrder(b, running, terms),
    finish: () => undefined,
  });

/** Returns what the variable held before each lane's term. */
function joinInOrder(b: Builder, { op, variable }: Running, terms: Value): Value[] {
  const partials = [b.get(variable)];
  for (let lane = 0; lane < terms.lanes!.count; lane++)
    partials.push(b.op(op, partials[lane], b.lane(terms, lane)));
  b.set(variable, partials.pop()!);
  return partials;
}

/** Each lane starts from the sum of all that comes before it. */
export const asPrefix =
  (running: Running, keepsOrder: boolean): CarrierMaker =>
  (b, lanes) => ({
    before(lookAhead) {
      const { variable } = running;
      const nothing = b.splat(identityOf(running)!, lanes);
      let sums = lookAhead(nothing);
      if (keepsOrder)
        return [b.typed('pack', variable.type, joinInOrder(b, running, sums), { lanes })];
      const moved = (by: number): Value =>
        b.shuffle([nothing, sums], (lane) => lanes.count + lane - by);
      for (let by = 1; by < lanes.count; by *= 2) sums = b.op('add', sums, moved(by));
      const start = b.get(variable);
      b.set(variable, b.op('add', start, b.lane(sums, lanes.count - 1)));
      return [b.op('add', b.splat(start, lanes), moved(1))];
    },
    after: () => undefined,
    finish: () => undefined,
  });

/** Each lane keeps its own extreme value, and the step in which it found it, which settles a tie. */
export const asExtremum =
  ({ best, companions, seeksLeast, takesLast }: Extremum): CarrierMaker =>
  (b, lanes) => {
    const variables: Variable[] = [best, ...companions];
    const initial = [...variables.map((variable) => b.get(variable)), i32(-(2 ** 31))];
    const better = (low: Value[], high: Value[]): Value[] => {
      const precedes = (k: number, isLess: boolean): Value =>
        isLess ? b.op('lt', high[k], low[k]) : b.op('lt', low[k], high[k]);
      const winsTie = b.op(
        'and',
        b.op('eq', low[0], high[0]),
        precedes(variables.length, !takesLast),
      );
      const wins = b.op('or', precedes(0, seeksLeast), winsTie);
      return low.map((vector, k) => b.op('select', wins, high[k], vector));
    };
    return inVariables(
      b,
      initial.map((value) => b.splat(value, lanes)),
      (last) => {
        const found = acrossLanes(b, last, better);
        variables.forEach((variable, k) => b.set(variable, found[k]));
      },
    );
  };
