import { UserError } from '../core/errors.js';
import type { StateFolder } from './state-folder.js';

/** Everything that another machine needs to join a project: the project's name and key. */
export function invitationTo({ project, key }: StateFolder): string {
  return `${project}:${key.toString()}`;
}

export function readInvitation(text: string): { project: string; key: string } {
  const [, project, key] = /^([\w.-]+):([\da-f]{64})$/.exec(text.trim()) ?? [];
  if (project && key) return { project, key };
  throw new UserError('Set SWARM_INVITATION to what `swarm worker --invite` prints in the clone where you submit.');
}
