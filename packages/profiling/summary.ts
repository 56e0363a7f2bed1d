/** The count, extremes, mean and deviation of samples, in constant memory. */
export class Summary {
  count = 0;
  total = 0;
  min = Infinity;
  max = -Infinity;
  mean = 0;
  private squares = 0;

  static of(samples: Iterable<number>): Summary {
    const summary = new Summary();
    for (const sample of samples) summary.add(sample);
    return summary;
  }

  /** That of the whole population, as NumPy's `std`. */
  get deviation(): number {
    return Math.sqrt(this.squares / this.count);
  }

  // Welford's update.
  add(sample: number): void {
    const step = sample - this.mean;
    this.mean += step / ++this.count;
    this.squares += step * (sample - this.mean);
    this.total += sample;
    this.min = Math.min(this.min, sample);
    this.max = Math.max(this.max, sample);
  }
}
