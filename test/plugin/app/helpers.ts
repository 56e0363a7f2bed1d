const TURN = 360;

export enum Shape {
  Flat,
  Steep,
}

export function wrap(angle: number): number {
  return angle - TURN * Math.round(angle / TURN);
}

export default function (x: number): number {
  return wrap(x) / TURN;
}

export const unusedArrow = (): string => `unused arrow ${TURN}`;

export class UnusedClass {
  text(): string {
    return `unused class ${TURN}`;
  }
}

export const unusedRecord = {
  text(): string {
    return `unused record ${TURN}`;
  },
};

export function unusedDeclaration(): string {
  return `unused declaration ${TURN}`;
}
