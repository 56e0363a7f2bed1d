import { Diagnostic } from '../../compiler/source.js';
import type { Device } from './device.js';
import { Mirror } from './mirror.js';
import { isAllocation, mirrorIn, ofBuffers, type Home } from './residence.js';

/** The mirror of a home, made if it has none. `name` is how errors refer to it. */
export function mirrorOn(device: Device, home: Home, name: () => string): Mirror {
  const known = mirrorIn(home);
  if (known && !known.isReleased) return known;
  if (known?.isStale)
    throw new Diagnostic(`uses ${name()}, whose elements were lost with a device`, 'Make it anew.');
  if (isAllocation(home)) {
    home.mirror = new Mirror(device, home, name());
    if (home.isExposed || home.isFixed) home.mirror.watch(true);
    else home.mirror.adoptHostBytes();
    return home.mirror;
  }
  const host = { label: '', bytes: () => new Uint8Array(home), hold: () => () => undefined };
  const mirror = new Mirror(device, host, name());
  mirror.watch(true);
  ofBuffers.set(home, { mirror, length: home.byteLength });
  return mirror;
}
