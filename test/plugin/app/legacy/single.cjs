/* global module */
var BIAS = Math.sqrt(3);
module.exports = function (x) {
  return x + BIAS;
};
