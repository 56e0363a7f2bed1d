import { StructView, explain, fence, parallelFor, parallelReduce } from 'granum';
import { expect, it } from 'vitest';
import { onEveryBackend } from '../support/backends.js';
import { STRUCT_CASES, expectAsPlainRecords } from './struct-cases.js';

const FIELDS = { position: ['float64', 3], mass: 'float32', id: 'int32' };

const fall = (i, { s }) => {
  s[i].position[2] -= s[i].mass;
};

onEveryBackend('a StructView', () => {
  it.each(Object.entries(STRUCT_CASES))('%s', (_, workunit) => expectAsPlainRecords(workunit));

  it('has the layout left', () =>
    expectAsPlainRecords(STRUCT_CASES['reads and assigns fields'], { layout: 'left' }));

  it('gives its geometry and its Views, and is read on the host after sync', async () => {
    using s = StructView.zeros([5], FIELDS);
    const workunit = (i, { s }) => {
      s.fields.id[i] = i + s.length + s.size + s.shape[0] + s.rank;
    };
    parallelFor(5, workunit, { s });
    expect(await parallelReduce(5, (i, sum, { s }) => sum + s[i].id, { s })).toBe(90);
    await s.sync();
    expect(s[4].id).toBe(20);
  });

  it('runs one workunit on other fields, and on a subview', async () => {
    for (const position of [
      ['float64', 3],
      ['int32', 4],
    ]) {
      using s = StructView.zeros([4], { mass: 'float64', position });
      s.fields.mass.fill(2);
      parallelFor(4, fall, { s });
      parallelFor(2, fall, { s: s.subview([1, 4, 2]) });
      expect((await s.toArray()).map((record) => record.position[2])).toEqual([-2, -4, -2, -4]);
    }
  });

  it('names the field whose index is out of range', async () => {
    using s = StructView.zeros([4], FIELDS, { label: 'bodies' });
    const launch = async () => (parallelFor(5, fall, { s }), fence());
    await expect(launch()).rejects.toThrow(/bodies\.(position|mass)/);
  });

  it('generates the same code as separate Views', () => {
    using s = StructView.zeros([999], FIELDS);
    // `fall` has earlier variants, which would be reused. Operands are numbered in the order of
    // their first use, so `onViews` names them in that order.
    const onStruct = (i, { s }) => {
      s[i].position[2] -= s[i].mass * s[i].id;
    };
    const onViews = (i, { position, mass, id }) => {
      position[i][2] -= mass[i] * id[i];
    };
    expect(explain(999, onStruct, { s }).code).toBe(explain(999, onViews, { ...s.fields }).code);
  });
});
