import { View } from 'granum';
import type { Other } from '../column/base.js';
import { checkOptions } from '../column/options.js';
import { perRow, type Rule } from '../column/per-row.js';
import type { Numbers } from '../column/points.js';
import { hold, toArrays } from '../column/storage.js';
import { RowColumn } from '../row-column.js';
import { runJob } from './batches.js';
import type { GeosOptions } from './options.js';
import type { Gives, RowOperationName } from './row-operations.js';
import type { Outputs } from './task.js';

/** A truth value for each row. */
export type Flags = Promise<View<'bool', 1>>;

/** What a method passes on beside its name and options. */
interface Request {
  /** The names of its options, but for `space`. */
  readonly names?: readonly string[];
  /** Present for a binary operation. */
  readonly other?: Other;
  /** The first argument, which may differ from row to row. */
  readonly value?: readonly [name: string, given: number | Numbers, rule: Rule];
  /** The other arguments. It is called once the options' names are checked. */
  readonly args?: () => number[];
  readonly pattern?: string;
}

/** How a column's methods hand their rows to GEOS. */
export abstract class GeosBridge extends RowColumn {
  /** @internal */
  protected async geosRun<G extends Gives>(
    name: RowOperationName<G>,
    options: GeosOptions,
    request: Request = {},
  ): Promise<Outputs[G]> {
    const { names = [], value, pattern } = request;
    checkOptions(name, options, [...names, 'space']);
    const rest = request.args?.() ?? [];
    const { storage, size } = this;
    using own = { storage, [Symbol.dispose]: hold(storage) };
    using other = 'other' in request ? await this.operand(name, request.other!) : undefined;
    const first = value && (await perRow(value[0], value[1], size, value[2], true));
    return runJob<G>(name, {
      name,
      a: await toArrays(own.storage),
      b: other && (await toArrays(other.storage)),
      partners: other?.broadcast ? new Int32Array(size) : undefined,
      values: typeof first === 'object' ? first : undefined,
      args: typeof first === 'number' ? [first, ...rest] : rest,
      pattern,
      space: options.space,
    });
  }

  /** @internal */
  protected async geosGeometries(
    name: RowOperationName<'geometry'>,
    options: GeosOptions,
    request?: Request,
  ): Promise<this> {
    return this.withRows(await this.geosRun<'geometry'>(name, options, request));
  }

  /** @internal */
  protected async geosFlags(
    name: RowOperationName<'bool'>,
    options: GeosOptions,
    request?: Request,
  ): Flags {
    const flags = await this.geosRun<'bool'>(name, options, request);
    return View.from(flags, { dtype: 'bool', label: name });
  }

  /** @internal */
  protected async geosNumbers(
    name: RowOperationName<'number'>,
    options: GeosOptions,
  ): Promise<View<'float64', 1>> {
    return View.from(await this.geosRun<'number'>(name, options), { label: name });
  }
}
