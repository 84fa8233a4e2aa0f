import type { SlotRequest } from '../scheduling/project-table.js';
import type { AgentProfile } from '../settings/settings.js';

/**
 * Models of one vendor tend to overlook the same faults, so another vendor's agent comes first, then any other agent, and
 * last the author in a new conversation. The fallback agents verify only if none of the first group can work.
 */
export function eligibleVerifiers(
  all: readonly AgentProfile[],
  author: string | null,
  excluded: readonly string[],
): Pick<SlotRequest, 'agents' | 'standIns'> {
  const vendorOf = ({ id, vendor }: AgentProfile) => vendor ?? id;
  const authorsVendor = all.filter(({ id }) => id === author).map(vendorOf)[0];
  const usable = all.filter(({ id }) => !excluded.includes(id));
  const others = usable.filter(({ id }) => id !== author);
  const ofOtherVendors = others.filter((agent) => vendorOf(agent) !== authorsVendor);
  const agents = [ofOtherVendors, others].find((group) => group.length > 0) ?? usable;
  return { agents, standIns: usable.filter((agent) => !agents.includes(agent)) };
}
