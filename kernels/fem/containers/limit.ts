import { View } from 'granum';

const MAX_EXTENT = 2 ** 31 - 1;

/**
 * Checks an index that reaches no memory. It picks a row of a View whose rows are empty, so a
 * kernel reports it like any other index, and proves it once for the launch where it can.
 */
export class Limit {
  private readonly rows?: View<'uint8', 2>;

  constructor(extent: number, label: string) {
    if (extent <= MAX_EXTENT) this.rows = View.zeros([extent, 0], { dtype: 'uint8', label });
  }

  check(index: number): void {
    if (this.rows) void this.rows[index];
  }
}
