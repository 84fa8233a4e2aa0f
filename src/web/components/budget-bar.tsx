import type { Allowance } from '../../core/budget/budget.js';
import { dollars } from '../../core/budget/usage.js';
import { tokens } from '../lib/format.js';
import { useTranslations } from '../stores/preferences.js';
import { Progress } from './ui/progress.js';

const NEARLY_SPENT = 0.8;

export function BudgetBar({ allowance: { spender, unit, used, most } }: { allowance: Allowance }) {
  const t = useTranslations();
  const share = most > 0 ? used / most : 1;
  const amount = (value: number) => (unit === 'usd' ? dollars(value) : tokens(value, t));
  return (
    <div className="space-y-1">
      <p className="flex justify-between gap-2 text-xs text-muted-foreground">
        <span className="truncate">{spender === 'run' ? t.team.wholeRun : spender}</span>
        <span className="shrink-0 tabular-nums">
          {amount(used)} / {amount(most)}
        </span>
      </p>
      <Progress
        share={share}
        barClass={share >= 1 ? 'bg-destructive' : share >= NEARLY_SPENT ? 'bg-attention' : 'bg-active'}
      />
    </div>
  );
}
