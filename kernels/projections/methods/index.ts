import type { ProjectionMethod } from '../method.js';
import { aitoff, hammer, winkelTripel } from './aitoff.js';
import { albers } from './albers.js';
import { azimuthalEquidistant, polarEquidistant } from './azimuthal-equidistant.js';
import { cassini } from './cassini.js';
import { centralCylindrical } from './central-cylindrical.js';
import { colombiaUrban } from './colombia-urban.js';
import {
  behrmann,
  cylindricalEqualArea,
  gallOrthographic,
  hoboDyer,
} from './cylindrical-equal-area.js';
import { eckertIV } from './eckert-iv.js';
import { equalEarth } from './equal-earth.js';
import { equidistantConic } from './equidistant-conic.js';
import { equirectangular, plateCarree } from './equirectangular.js';
import { gallStereographic } from './gall-stereographic.js';
import { gnomonic } from './gnomonic.js';
import { healpix } from './healpix.js';
import { homolosine, interruptedHomolosine } from './homolosine.js';
import { krovak } from './krovak.js';
import { lagrange } from './lagrange.js';
import { lambertAzimuthal } from './lambert-azimuthal.js';
import { lambertConformalConic } from './lambert-conformal-conic.js';
import { mercator, webMercator } from './mercator.js';
import { miller } from './miller.js';
import { mollweide } from './mollweide.js';
import { naturalEarth } from './natural-earth.js';
import { newZealandMapGrid } from './new-zealand.js';
import { obliqueMercator, swissObliqueMercator } from './oblique-mercator.js';
import { orthographic } from './orthographic.js';
import { polyconic } from './polyconic.js';
import { robinson } from './robinson.js';
import { sinusoidal } from './sinusoidal.js';
import {
  obliqueStereographic,
  stereographic,
  universalPolarStereographic,
} from './stereographic.js';
import { transverseMercator, universalTransverseMercator } from './transverse-mercator.js';

/** The methods that are always registered, by family. */
export const BUILT_IN: readonly ProjectionMethod[] = [
  // Cylindrical
  mercator,
  webMercator,
  plateCarree,
  equirectangular,
  cylindricalEqualArea,
  behrmann,
  hoboDyer,
  gallOrthographic,
  gallStereographic,
  miller,
  centralCylindrical,
  // Transverse and oblique
  transverseMercator,
  universalTransverseMercator,
  cassini,
  obliqueMercator,
  swissObliqueMercator,
  // Pseudocylindrical
  sinusoidal,
  mollweide,
  homolosine,
  interruptedHomolosine,
  eckertIV,
  equalEarth,
  naturalEarth,
  robinson,
  healpix,
  // Conic
  lambertConformalConic,
  albers,
  equidistantConic,
  polyconic,
  krovak,
  // Azimuthal
  stereographic,
  obliqueStereographic,
  universalPolarStereographic,
  lambertAzimuthal,
  azimuthalEquidistant,
  polarEquidistant,
  gnomonic,
  orthographic,
  // Others
  aitoff,
  hammer,
  winkelTripel,
  lagrange,
  colombiaUrban,
  newZealandMapGrid,
];
