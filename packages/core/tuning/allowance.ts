import { budget } from './budget.js';

/** A program spends this share of its kernels' time on tuning at first, up to a fixed sum. */
const [EARLY_SHARE, EARLY_NANOSECONDS] = [0.1, 250e6];

/** After that, it spends this share. */
const SHARE = 0.025;

/** Whether the budget has room for so many nanoseconds. */
export function canAfford(nanoseconds: number): boolean {
  const { earned, spent } = budget;
  return (
    spent + nanoseconds <=
    Math.max(SHARE * earned, Math.min(EARLY_SHARE * earned, EARLY_NANOSECONDS))
  );
}
