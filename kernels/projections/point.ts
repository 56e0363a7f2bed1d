/** A position: `x` is the longitude or the easting, and `y` the latitude or the northing. */
export interface Point {
  x: number;
  y: number;
}
