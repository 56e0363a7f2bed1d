// Stands in for support/system.ts in a page.

export const HAS_COMPILER = false;
export const HAS_GPU = true;
export const EXHAUSTIVE = false;
