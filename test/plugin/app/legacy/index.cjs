/* global exports */
'use strict';
var OFFSET = Math.sqrt(2);
exports.SCALE = 3;
exports.shift = shift;
function shift(x) {
  return x * exports.SCALE + OFFSET;
}
