import { spawnSync } from 'node:child_process';
import { ROOT } from '../support/programs.js';
import { available, isInstalled } from '../support/system.js';

/** Debian's names. The flags keep all traffic in shared memory and on loopback. */
const COMMANDS = {
  'Open MPI': [
    'mpirun.openmpi',
    '--allow-run-as-root',
    '--oversubscribe',
    ...['--mca', 'btl', 'self,vader', '--mca', 'pml', 'ob1', '--mca', 'oob_tcp_if_include', 'lo'],
  ],
  MPICH: [
    'mpirun.mpich',
    '-launcher',
    'fork',
    '-localhost',
    '127.0.0.1',
    '-genv',
    'UCX_TLS',
    'self,sm',
  ],
};

export const LAUNCHERS = Object.keys(COMMANDS).map((name) => ({
  name,
  isMissing: !available(name, isInstalled(COMMANDS[name][0])),
}));

/** Runs Node on some ranks, or alone if there is no launcher. */
export function mpirun(launcher, ranks, args, env = {}, cwd = ROOT) {
  const [command, ...rest] = [
    ...(launcher ? [...COMMANDS[launcher], '-n', ranks] : []),
    process.execPath,
    ...args,
  ];
  const options = { cwd, env: { ...process.env, ...env }, timeout: 60_000, killSignal: 'SIGINT' };
  return spawnSync(command, rest, { ...options, encoding: 'utf8' });
}
