// What tuning may cost: builds that take a core from the launches, compiling between launches, and
// launches on code that proves slower. All kernels share one budget, which grows as they run.

/** The time that kernels have run, and the time that tuning has taken, in nanoseconds. */
export const budget = { earned: 0, spent: 0 };
