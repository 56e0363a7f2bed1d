// What tuning may cost: builds that take a core from the launches, compiling between launches, and
// launches on code that proves slower. All kernels share one budget, which grows as they run.

/** A program spends this share of its kernels' time on tuning at first, up to a fixed sum. */
const [EARLY_SHARE, EARLY_NANOSECONDS] = [0.1, 250e6];

/** After that, it spends this share. */
const SHARE = 0.025;

/** The time that kernels have run, and the time that tuning has taken, in nanoseconds. */
export const budget = { earned: 0, spent: 0 };

/** Whether the budget has room for so many nanoseconds. */
export function canAfford(nanoseconds: number): boolean {
  const { earned, spent } = budget;
  return (
    spent + nanoseconds <=
    Math.max(SHARE * earned, Math.min(EARLY_SHARE * earned, EARLY_NANOSECONDS))
  );
}
