import type { Settings } from '../core/settings.js';
import { unique } from '../core/text.js';
import type { Answer } from '../core/turns.js';
import { addUsage, NO_USAGE } from '../core/usage.js';
import type { StructuredAnswer } from './structured.js';

const AGENT_ROUTE = 'agent/';

/** The agents that answer role and chair calls, in order: those that the routes name, then the others. */
export function agentRoutes({ models, agents }: Settings): string[] {
  const named = (models.routes.complex_reasoning ?? []).filter(isAgentRoute).map(agentOfRoute);
  return unique([...named, ...agents.map(({ id }) => id)]);
}

export function isAgentRoute(route: string): boolean {
  return route.startsWith(AGENT_ROUTE);
}

export function agentOfRoute(route: string): string {
  return route.slice(AGENT_ROUTE.length);
}

/** Tries the agents until one answers. A bad answer ends the search: it has had its repair, and a rule can take over. */
export async function route<Reply>(
  agents: readonly string[],
  ask: (agent: string) => Promise<StructuredAnswer<Reply>>,
): Promise<Answer<Reply>> {
  const reasons: string[] = [];
  let usage = NO_USAGE;
  for (const agent of agents) {
    const answer = await ask(agent);
    usage = addUsage(usage, answer.usage);
    if (!('reason' in answer)) return { reply: answer.reply, usage };
    reasons.push(`${AGENT_ROUTE}${agent} ${answer.reason}`);
    if (answer.invalid) break;
  }
  return { reply: null, reason: reasons.join('; '), usage };
}
