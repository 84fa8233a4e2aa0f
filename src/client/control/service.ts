import { unconfirmedAgentSettings } from '../../config/agent-settings/unconfirmed.js';
import { readEditableFiles } from '../../config/editable-files.js';
import { scaffold } from '../../config/scaffold.js';
import { SETTINGS_FILE } from '../../config/settings-files.js';
import { hasEnded } from '../../core/run/state.js';
import { apiToken, issueTicket } from '../../service-control/api-access.js';
import { ensureService, stopService } from '../../service-control/start-stop.js';
import { touchMarker } from '../../state/marker-files.js';
import { readPid } from '../../state/pid-files.js';
import type { Project } from '../project.js';
import { requireTrust, requireTrustInRequests } from '../setup/consent.js';
import { encodingNotices } from '../setup/encodings.js';
import { ensureSettingsFile } from '../setup/settings.js';

export interface ServiceInfo {
  /** The address of the HTTP API and the web app. Both require `token`. */
  url: string;
  token: string;
  temporal_address: string;
  temporal_ui: string | null;
  pids: { service: number; temporal: number | null; watchdog: number | null };
}

/** Starts the service. The service cannot prompt the user, so all confirmations are requested first. */
export async function openService(project: Project): Promise<ServiceInfo> {
  const { state, repository, notice } = project;
  if (await ensureSettingsFile(project)) notice(`Wrote ${SETTINGS_FILE}.`);
  await scaffold(repository.root);
  const { definitions, problems } = await readEditableFiles(state);
  for (const message of [...problems, ...(await encodingNotices(repository.root))]) notice(message);
  if (definitions) {
    const { settings } = definitions;
    await requireTrust(project, settings, await unconfirmedAgentSettings(project, settings.agents));
  } else await requireTrustInRequests(project);
  const token = apiToken(state);
  const { service, endpoint, url } = await ensureService(state, repository.root, notice);
  const pids = {
    service: service.pid,
    temporal: readPid(state, 'temporal')?.pid ?? null,
    watchdog: readPid(state, 'watchdog')?.pid ?? null,
  };
  return { url, token, temporal_address: endpoint.address, temporal_ui: endpoint.ui, pids };
}

export async function keepServiceUp(project: Project): Promise<ServiceInfo> {
  const service = await openService(project);
  touchMarker(project.state, 'up');
  return service;
}

export async function closeService(project: Project): Promise<{ stopped: boolean; unfinished: string[] }> {
  await project.close();
  const stopped = await stopService(project.state);
  const unfinished = project.records.all().filter((run) => !hasEnded(run));
  return { stopped, unfinished: unfinished.map(({ context }) => context.run) };
}

export async function signInLink(project: Project): Promise<string> {
  const { url } = await project.service();
  return `${url}/#ticket=${issueTicket(project.state)}`;
}
