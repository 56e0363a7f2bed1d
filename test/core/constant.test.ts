import { constant, finalize, initialize, parallelReduce } from 'granum';
import { afterEach, expect, it } from 'vitest';

afterEach(finalize);

it('a constant computes as its number on the host', () => {
  const three = constant(3);
  expect([three + 1, three < 4, +three, `${three}`, [5, 6, 7, 8][three]]).toEqual([
    4,
    true,
    3,
    '3',
    8,
  ]);
  expect(Object.isFrozen(three)).toBe(true);
});

it('there is one constant for each number', () => {
  expect(constant(constant(3))).toBe(constant(3));
  expect(constant(NaN)).toBe(constant(NaN));
  expect(constant(-0)).not.toBe(constant(0));
});

it.each([['3'], [{}], [[3]], [undefined], [null], [true], [3n]])('constant refuses %o', (value) => {
  expect(() => constant(value)).toThrow(TypeError);
  expect(() => constant(value)).toThrow("constant's argument must be a number, but is");
});

it('debug mode hands a function plain numbers', async () => {
  await initialize({ debug: true });
  const functor = {
    zero: constant(0),
    run(i, sum, { list: [n] }) {
      return this.zero || n !== 3 ? NaN : sum + new Float64Array(n).length;
    },
  };
  expect(await parallelReduce(2, functor, { list: [constant(3)] })).toBe(6);
});
