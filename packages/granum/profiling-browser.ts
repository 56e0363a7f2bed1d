// The part of `granum/profiling` that reads no files.

import 'granum';

export {
  Counter,
  addSample,
  outputStats,
  resetStats,
  startTimer,
  stopTimer,
} from '../profiling/user-stats.js';
