import { ColumnBase } from './column/base.js';

/** The operations of a column that run as workunits. */
export class KernelColumn extends ColumnBase {}
