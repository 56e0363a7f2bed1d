import type { View } from 'granum';
import * as np from 'granum/array';

/**
 * Thirty years of monthly temperatures in °C on a grid of 2°. They are made up: cold poles, seasons
 * that are opposite in the two hemispheres, a wave around the globe, and 0.02 °C of warming a year.
 */
export function syntheticCube(): View<'float32', 3> {
  return np.scope(() => {
    const axes = [np.arange(360), np.arange(-89, 90, 2), np.arange(0, 360, 2)] as const;
    const [month, lat, lon] = np.meshgrid(...axes, { indexing: 'ij', sparse: true });
    return np.apply(
      (month, lat, lon) => {
        const height = Math.sin((lat * Math.PI) / 180);
        const season = -12 * height * Math.cos((month * Math.PI) / 6);
        const wave = 3 * Math.sin((lon * Math.PI) / 60);
        return 28 - 42 * height ** 2 + season + wave + (0.02 * month) / 12;
      },
      [month, lat, lon],
      { dtype: 'float32' },
    );
  });
}
