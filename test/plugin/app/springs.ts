import * as helpers from './helpers.ts';

const DAMPING = Math.exp(-0.25);

export class Spring {
  rest = DAMPING;
  constructor(readonly stiffness: number) {}

  static soften(x: number): number {
    return x * DAMPING;
  }

  force(x: number): number {
    return Spring.soften(this.stiffness * helpers.wrap(x - this.rest));
  }
}

export const table = {
  gain: 3,
  read(x: number): number {
    return this.gain * x + DAMPING;
  },
};
