import { addressIn, isConstant, type For, type Procedure, type Value } from '../../ir/nodes.js';
import { accessesIn, flatten, isLoop } from '../../ir/walk.js';

/** Under a mask, an access whose lanes are not neighbours costs more than it does in scalar code. */
export function gainsFromMask({ step, body }: For, batch: Procedure): boolean {
  const isStrided = (address: readonly Value[]): boolean =>
    address.length === 3 && (!!address[0].lanes || !isConstant(address[1], 1));
  const isHeavy = flatten(body).some((node) => isLoop(node) || node.kind === 'call');
  const isPlain = accessesIn(batch.body).every(
    (access) => access.kind !== 'atomic' && !isStrided(addressIn(access)),
  );
  return Math.abs(step) === 1 && (isHeavy || isPlain);
}
