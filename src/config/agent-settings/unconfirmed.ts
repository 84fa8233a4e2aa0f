// A repository can give an agent CLI hooks, MCP servers and plugins. This finds those that nobody has confirmed.
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { installedAgents } from '../../agents/registry.js';
import type { AgentSettings } from '../../core/settings/settings.js';
import { unique } from '../../core/text.js';
import { branchRef, type Repository } from '../../git/repository.js';
import { defaultTeamBranch } from '../../git/team-branch.js';
import { filesToCarry } from '../../git/worktree/carry.js';
import { isWithin } from '../../files/walk.js';
import type { Worktree } from '../../git/worktree/worktree.js';
import type { StateFolder } from '../../state/state-folder.js';
import { localRulesOf, settingsPlacesOf } from './catalogue.js';
import { withoutConfirmed } from './confirmations.js';
import { describeFile } from './describe.js';
import { settingsFilesAt, settingsFilesIn, type SettingsFile } from './read.js';

interface Clone {
  repository: Repository;
  state: StateFolder;
}

/** Looks at all that a run can start from: the checkout, its last commit, and the team branch. */
export async function unconfirmedAgentSettings(
  clone: Clone,
  listed: readonly AgentSettings[],
  teamBranch?: string,
): Promise<string[]> {
  const { repository, state } = clone;
  const agents = listed.length > 0 ? listed : installedAgents();
  const places = settingsPlacesOf(agents);
  if (places.length === 0) return [];
  const branch = teamBranch ?? (await repository.head().then(defaultTeamBranch, () => undefined));
  const revisions = ['HEAD', ...(branch === undefined ? [] : [branchRef(branch)])];
  const [inCheckout, ...committed] = await Promise.all([
    unconfirmedInCheckout(clone, agents),
    ...revisions.map((revision) => settingsFilesAt(repository, revision, places)),
  ]);
  return withoutConfirmed(state, [...inCheckout, ...committed.flat().flatMap((file) => describeFile(file) ?? [])]);
}

/** An untracked file counts if it is copied to worktrees as a rule, or if `doctor` starts its agent in the checkout. */
export async function unconfirmedInCheckout(
  { repository, state }: Clone,
  agents: readonly AgentSettings[],
): Promise<string[]> {
  const files = settingsFilesIn(repository.root, settingsPlacesOf(agents)).filter((file) => describeFile(file));
  const untracked = await filesToCarry(repository, unique(files.map(({ place }) => place.path)));
  const [rules, probed] = [localRulesOf(agents), settingsPlacesOf(agents.filter(({ command }) => command))];
  const items = files.flatMap((file) => {
    const isUntracked = untracked.includes(file.path);
    const isUsed = !isUntracked || probed.includes(file.place) || rules.some((rule) => isWithin(rule, file.path));
    return isUsed ? (describeFile(file, isUntracked) ?? []) : [];
  });
  return withoutConfirmed(state, items);
}

/** Looks at the files as the CLI will find them, whether they came from a commit, from `setup` or from an agent. */
export function unconfirmedInWorktree(
  state: StateFolder,
  worktree: Worktree,
  agent: AgentSettings,
): { path: string; item: string }[] {
  return settingsFilesIn(worktree.path, settingsPlacesOf([agent])).flatMap((file) => {
    const item = isUsersCopy(worktree, file) ? null : describeFile(file);
    return item !== null && withoutConfirmed(state, [item]).length > 0 ? { path: file.path, item } : [];
  });
}

/** The user may edit their own untracked files during a run. A copy has the time of the file that it was made from. */
function isUsersCopy({ notes, repository, path: folder }: Worktree, { path, content }: SettingsFile): boolean {
  const original = join(repository.root, path);
  const found = notes.carried.includes(path) ? statSync(original, { throwIfNoEntry: false }) : undefined;
  if (!found?.isFile()) return false;
  return content.equals(readFileSync(original)) || found.mtimeMs > statSync(join(folder, path)).mtimeMs + 1;
}
