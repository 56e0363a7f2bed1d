import { findStrayAssignment } from '../../compiler/analysis/member-variables.js';
import { assignedInCall } from '../../compiler/frontend/assigned-in-call.js';
import { Diagnostic } from '../../compiler/source.js';
import { mentions, type Subject } from './subject.js';

/** Refuses a team that takes one member's variable for that of all. A team of one would hide it. */
export function checkTeamVariables(subject: Subject): void {
  const { teams } = subject.request.domain;
  if (!teams || teams.device.size === 1) return;
  const { kernel, parts } = subject.translation;
  const part = findStrayAssignment(kernel.body, parts, mentions(subject, /\bteamSize\b/));
  if (!part) return;
  const names = assignedInCall(part.location).map((name) => `\`${name}\``);
  throw new Diagnostic(
    `assigns ${names.join(', ') || 'a variable from outside'} in team.${part.method}, and each member sees only what it has assigned itself`,
    part.method === 'single'
      ? 'Give the value to the other members with team.broadcast.'
      : 'Combine the values with team.parallelReduce, or declare the variable inside the loop.',
    part.location,
  );
}
