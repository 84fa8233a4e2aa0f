// The quota that each agent of this machine last reported. Each agent has a file, so parallel turns lose no report.
import { currentQuotas, quotaSchema, type Quota, type QuotaWindow } from '../core/budget/quota.js';
import { parseJson } from '../core/json.js';
import { writeAtomically } from '../files/text-file.js';
import type { StateFolder } from './state-folder.js';

const FOLDER = 'quotas';

export function saveQuota(state: StateFolder, agent: string, windows: QuotaWindow[]): Promise<void> {
  const quota: Quota = { agent, reported_at: new Date().toISOString(), windows };
  return writeAtomically(state.file(FOLDER, `${agent}.json`), JSON.stringify(quota));
}

export function savedQuotas(state: StateFolder, agents: readonly string[]): Quota[] {
  const saved = agents.flatMap((agent) => parseJson(quotaSchema, state.read(FOLDER, `${agent}.json`) ?? '') ?? []);
  return currentQuotas(saved, Date.now());
}
