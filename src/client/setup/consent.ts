// Settings and requests that come with a cloned repository are used only after a person has confirmed them.
import { confirmAgentSettings, withoutConfirmed } from '../../config/agent-settings/confirmations.js';
import { SETTINGS_FILE } from '../../config/settings-files.js';
import { recordProtections, trust, unconfirmedSettings } from '../../config/trust.js';
import { ConflictError } from '../../core/errors.js';
import type { Settings } from '../../core/settings/settings.js';
import { bullets } from '../../core/text.js';
import { HUMANS_FILE } from '../../inbox/format.js';
import { Ledger } from '../../inbox/ledger.js';
import { isNew, readHumans } from '../../inbox/read.js';
import type { Project } from '../project.js';

const AGENT_SETTINGS_QUESTION =
  'These settings of the agents can run code, and are new here or have changed. Allow them?';

/** `agentItems` are the unconfirmed settings of the agent CLIs that are about to be used. */
export async function requireTrust(project: Project, settings: Settings, agentItems: string[] = []): Promise<void> {
  await requireTrustInSettings(project, settings, agentItems);
  await requireTrustInRequests(project);
}

export async function requireTrustInSettings(
  project: Project,
  settings: Settings,
  agentItems: string[],
): Promise<void> {
  const ownItems = unconfirmedSettings(project.state, settings);
  if (ownItems.length > 0) {
    // There is only one question, so that a person who is told to add --yes has seen all that it confirms.
    const items = [...ownItems, ...agentItems];
    if (!(await project.confirm(`${SETTINGS_FILE} is new here or has changed. Allow this?`, items))) {
      throw new ConflictError(
        `Nothing was started. ${SETTINGS_FILE} has not been confirmed in its current form:\n${bullets(items)}\nIf you trust that, add --yes.`,
      );
    }
    await trust(project.state, settings);
  } else if (agentItems.length > 0 && !(await project.confirm(AGENT_SETTINGS_QUESTION, agentItems))) {
    throw new ConflictError(
      `Nothing was started. These settings of the agents can run code, and have not been confirmed:\n${bullets(agentItems)}\nIf you trust them, add --yes.`,
    );
  }
  await recordProtections(project.state, settings);
  confirmAgentSettings(project.state, agentItems);
}

/**
 * Asks about settings that were found in a worktree. Returns false if the person declines. That is no error, because the
 * files may be gone by the next turn, and each turn checks them again.
 */
export async function offerAgentSettings(project: Project, found: readonly string[]): Promise<boolean> {
  const items = withoutConfirmed(project.state, found);
  if (items.length === 0) return true;
  const isConfirmed = await project.confirm(AGENT_SETTINGS_QUESTION, items);
  if (isConfirmed) confirmAgentSettings(project.state, items);
  else {
    project.notice(
      `No agent is started with these settings, which have not been confirmed:\n${bullets(items)}\nIf you trust them, add --yes.`,
    );
  }
  return isConfirmed;
}

/** A request can run code, so requests that came with a clone must be confirmed first. */
export async function requireTrustInRequests(project: Project): Promise<void> {
  if (Ledger.isOpen(project.state)) return;
  const { entries, isBroken } = await readHumans(project.repository.root);
  const items = entries
    .filter(isNew)
    .map(({ kind, id, fields: { title, content } }) => `${kind} ${JSON.stringify({ id, title, content })}`);
  if (
    items.length > 0 &&
    !(await project.confirm(`${HUMANS_FILE} has entries from before Swarm first ran here. Accept them?`, items))
  ) {
    throw new ConflictError(
      `Nothing was started. ${HUMANS_FILE} has entries from before Swarm first ran here:\n${bullets(items)}\nIf you trust them, add --yes.`,
    );
  }
  if (!isBroken) await Ledger.open(project.state);
}

/** With no pending entries there is nothing to confirm. */
export async function openInboxIfEmpty({ state, repository }: Project): Promise<void> {
  if (Ledger.isOpen(state)) return;
  const { entries, isBroken } = await readHumans(repository.root);
  if (!isBroken && !entries.some(isNew)) await Ledger.open(state);
}
