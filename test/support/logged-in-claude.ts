import { say, type Stage } from './stage.js';

const RESETS_AT = Date.UTC(2100, 0) / 1000;
const LIMITS = { status: 'allowed', unifiedWindows: { five_hour: { utilization: 0.25, resetsAt: RESETS_AT } } };
const ROLES = { meeting: false, assignments: [{ agent: 'claude', role: 'developer' }] };

/** An agent that answers as a logged-in Claude Code does, and notes the key that each turn gets. */
export function loggedInClaude(stage: Stage, work = 'echo done > job.txt') {
  const script = `[ "$1" = auth ] && { ${say({ loggedIn: true })}; exit; }
    [ -n "$SWARM_TURN" ] || exit 0
    note "$SWARM_TURN with \${ANTHROPIC_API_KEY:-no key}"
    ${say({ type: 'system', subtype: 'init', session_id: 'session' })}
    ${say({ type: 'rate_limit_event', rate_limit_info: LIMITS })}
    if [ "$SWARM_TURN" = work ]; then ${work}; ${say({ type: 'result', result: 'Done.' })}
    else ${say({ type: 'result', structured_output: ROLES })}; fi`;
  return { id: 'claude', adapter: 'claude-code', command: stage.command('claude', script).split(' ') };
}
