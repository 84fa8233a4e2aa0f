// Other machines that offer their agents to a project.
import * as z from 'zod';
import { currentQuotas, quotaSchema, type Quota } from '../budget/quota.js';
import { LOCAL_HOST } from '../ids.js';
import type { AgentProfile } from '../settings/settings.js';

export const OFFER_INTERVAL_MS = 5000;
const SILENT_AFTER_MS = 4 * OFFER_INTERVAL_MS;
const FORGET_AFTER_MS = 7 * 24 * 3600 * 1000;

export const hostOfferSchema = z.object({
  id: z.string(),
  agents: z.array(z.object({ id: z.string(), slots: z.number().positive(), capabilities: z.array(z.string()) })),
  /** By the ids that the agents have on their host. */
  quotas: z.array(quotaSchema).optional(),
});
export type HostOffer = z.infer<typeof hostOfferSchema>;

export interface Host extends HostOffer {
  lastSeen: number;
  /** True if the host is known to be unreachable, however recent `lastSeen` is. */
  silent: boolean;
}

export function recordOffer(hosts: Host[], offer: HostOffer, now: number): void {
  const known = hosts.find(({ id }) => id === offer.id);
  if (known) Object.assign(known, offer, { lastSeen: now, silent: false });
  else hosts.push({ ...offer, lastSeen: now, silent: false });
  hosts.splice(0, hosts.length, ...hosts.filter(({ lastSeen }) => now - lastSeen < FORGET_AFTER_MS));
}

export function isSilent(hosts: readonly Host[], id: string, now: number): boolean {
  if (id === LOCAL_HOST) return false;
  const host = hosts.find((each) => each.id === id);
  return !host || host.silent || now - host.lastSeen > SILENT_AFTER_MS;
}

/**
 * Clones often have the same settings, so an agent id that is in `existingIds`, or that an earlier host uses, gets its
 * host's name as a suffix.
 */
export function agentsOfHosts(hosts: readonly Host[], existingIds: readonly string[]): AgentProfile[] {
  const used = new Set(existingIds);
  return hosts.flatMap(({ id: host, agents }) =>
    agents.map((agent) => {
      const id = used.has(agent.id) ? idOnHost(agent.id, host) : agent.id;
      used.add(id);
      return { ...agent, id, host };
    }),
  );
}

/** The quotas that the hosts have reported, by the ids that their agents have in the project. */
export function quotasOfHosts(hosts: readonly Host[], existingIds: readonly string[], now: number): Quota[] {
  const reported = hosts.flatMap(({ agents, quotas }) =>
    agents.map(({ id }) => quotas?.find(({ agent }) => agent === id)),
  );
  const renamed = agentsOfHosts(hosts, existingIds).flatMap(({ id }, index) => {
    const quota = reported[index];
    return quota ? { ...quota, agent: id } : [];
  });
  return currentQuotas(renamed, now);
}

export function idOnHost(agent: string, host: string): string {
  return `${agent}-${host}`;
}
