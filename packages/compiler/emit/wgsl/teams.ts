// What the members of a workgroup need to act as a team.

/** It orders the accesses to Views as well as those to the team's memory. */
export const BARRIER = 'storageBarrier(); workgroupBarrier();';

/** What `agree` returns. */
export const VERDICT = { no: 0, yes: 1, stop: 2 } as const;

/** The workgroup memory of {@link TEAM_SUPPORT}. */
export const TEAM_SUPPORT_BYTES = 32;

/** `agree` gives all members the first one's condition, in a way that WGSL knows to be uniform. */
export const TEAM_SUPPORT = `var<private> team_rank: i32;
var<private> stopped: bool;
var<workgroup> any_stopped: atomic<u32>;
var<workgroup> verdict: u32;
fn agree(condition: bool, overflowed: bool) -> u32 {
  if (stopped | overflowed) { atomicStore(&any_stopped, 1); }
  if (team_rank == 0) { verdict = select(u32(condition), ${VERDICT.stop}, atomicLoad(&any_stopped) != 0); }
  return workgroupUniformLoad(&verdict);
}`;
