// Settings and requests that come with a cloned repository are used only after a person has confirmed them.
import { SETTINGS_FILE } from '../../config/settings-files.js';
import { trust, unconfirmedSettings } from '../../config/trust.js';
import { ConflictError } from '../../core/errors.js';
import type { Settings } from '../../core/settings/settings.js';
import { bullets } from '../../core/text.js';
import { HUMANS_FILE } from '../../inbox/format.js';
import { Ledger } from '../../inbox/ledger.js';
import { isNew, readHumans } from '../../inbox/read.js';
import type { Project } from '../project.js';

export async function requireTrust(project: Project, settings: Settings): Promise<void> {
  await requireTrustInSettings(project, settings);
  await requireTrustInRequests(project);
}

export async function requireTrustInSettings(project: Project, settings: Settings): Promise<void> {
  const items = unconfirmedSettings(project.state, settings);
  if (items.length === 0) return;
  if (!(await project.confirm(`${SETTINGS_FILE} is new here or has changed. Allow this?`, items))) {
    throw new ConflictError(
      `Nothing was started. ${SETTINGS_FILE} has not been confirmed in its current form:\n${bullets(items)}\nIf you trust that, add --yes.`,
    );
  }
  await trust(project.state, settings);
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
