export const WORST_CASES: Record<string, number[][]> = {};
