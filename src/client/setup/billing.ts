import type { TeamAccounts } from '../../agents/accounts/team-accounts.js';
import { budgetIn, type Settings } from '../../core/settings/settings.js';
import { list } from '../../core/text.js';
import { describeBilling } from '../submit/billing.js';

/** Who would be billed for a run, and which exported keys the agents do not get. */
export function billingFindings(
  settings: Settings,
  accounts: TeamAccounts,
): { name: string; status: 'ok'; detail: string }[] {
  const run = { class: settings.models.class, attachments: [], budget: budgetIn(settings), agents: [] };
  const notes = [...accounts].flatMap(([id, account]) =>
    account.kind === 'login' && account.withheld.length > 0
      ? `${id} is logged in, so it does not get ${list(account.withheld)}. To change that, use its \`pass_env\` setting.`
      : [],
  );
  return [
    { name: 'billing', status: 'ok', detail: describeBilling(settings, accounts, run) },
    ...notes.map((detail) => ({ name: 'keys', status: 'ok' as const, detail })),
  ];
}
