import { windowLength, type Quota } from '../../../core/budget/quota.js';
import { Progress } from '../../components/ui/progress.js';
import { useTranslations } from '../../stores/preferences.js';

const LOW_PERCENT = 20;

export function QuotaBars({ quota }: { quota: Quota }) {
  const { team: t, locale } = useTranslations();
  const lengthOf = (minutes: number) => {
    const { amount, unit } = windowLength(minutes);
    return amount.toLocaleString(locale, { style: 'unit', unit, unitDisplay: 'long' });
  };
  return quota.windows.map(({ window_minutes, remaining_percent, resets_at }, index) => (
    <div key={index} className="space-y-1 text-xs text-muted-foreground">
      <p className="flex justify-between gap-2">
        <span className="truncate">{window_minutes ? t.quotaFor(lengthOf(window_minutes)) : t.quota}</span>
        <span className="shrink-0 tabular-nums">{t.quotaLeft(remaining_percent)}</span>
      </p>
      <Progress
        share={remaining_percent / 100}
        barClass={remaining_percent <= LOW_PERCENT ? 'bg-attention' : 'bg-active'}
      />
      {resets_at && <p>{t.quotaResets(new Date(resets_at).toLocaleString(locale))}</p>}
    </div>
  ));
}
