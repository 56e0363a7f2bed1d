import { View, argsort, registerTool, sort } from 'granum';
import { expect, it, onTestFinished } from 'vitest';

const LENGTH = 3000;
const scattered = (k) => (k * 7919) % 1009;

it.each([
  ['all equal', Float64Array.from({ length: LENGTH }, () => 2.5), 0],
  ['small in 64 bits', BigInt64Array.from({ length: LENGTH }, (_, k) => BigInt(scattered(k))), 2],
  ['in the high word', BigUint64Array.from({ length: LENGTH }, (_, k) => BigInt(k % 4) << 62n), 1],
  ['of either sign', Int16Array.from({ length: LENGTH }, (_, k) => scattered(k) - 500), 2],
  [
    'odd only at the end',
    Uint32Array.from({ length: LENGTH }, (_, k) => (k < LENGTH - 1 ? 2 ** 31 : 0)),
    1,
  ],
])('sorts keys that are %s with no pass for the bits that they share', async (_, keys, passes) => {
  const labels = [];
  onTestFinished(registerTool({ beginParallelFor: ({ label }) => labels.push(label) }));
  const view = View.from(keys);
  sort(view);
  expect(labels.filter((label) => label === 'sort: move')).toHaveLength(passes);
  expect(await view.toTypedArray()).toEqual(keys.toSorted());
  const order = [...keys.keys()].sort(
    (i, j) => Number(keys[i] > keys[j]) - Number(keys[i] < keys[j]),
  );
  expect(await (await argsort(keys)).toArray()).toEqual(order);
});
