// How much of a subscription's quota is left, as an agent's CLI last reported it.
import * as z from 'zod';

export const quotaWindowSchema = z.object({
  window_minutes: z.number().nullable().describe('The length of the period that the quota is for, if it is known'),
  remaining_percent: z.number(),
  resets_at: z.string().nullable(),
});
export type QuotaWindow = z.infer<typeof quotaWindowSchema>;

export const quotaSchema = z.object({
  agent: z.string(),
  reported_at: z.string(),
  windows: z.array(quotaWindowSchema),
});
export type Quota = z.infer<typeof quotaSchema>;

/** A report that names no reset and no period is shown for this long. */
const DEFAULT_WINDOW_MINUTES = 24 * 60;

/** `resetsAt` is in seconds since 1970. Usage can go beyond 100 percent. */
export function quotaWindow(usedPercent: number, minutes?: number | null, resetsAt?: number | null): QuotaWindow {
  const reset = new Date((resetsAt ?? NaN) * 1000);
  return {
    window_minutes: minutes ?? null,
    remaining_percent: Math.min(100, Math.max(0, Math.round(100 - usedPercent))),
    resets_at: Number.isNaN(reset.getTime()) ? null : reset.toISOString(),
  };
}

/** Leaves out the windows that have been reset since the report, because their figures no longer hold. */
export function currentQuotas(quotas: readonly Quota[], now: number): Quota[] {
  return quotas.flatMap((quota) => {
    const endOf = ({ resets_at, window_minutes }: QuotaWindow) =>
      resets_at
        ? Date.parse(resets_at)
        : Date.parse(quota.reported_at) + (window_minutes ?? DEFAULT_WINDOW_MINUTES) * 60_000;
    const windows = quota.windows.filter((window) => endOf(window) > now);
    return windows.length > 0 ? { ...quota, windows } : [];
  });
}

/** The length of a window in its largest whole unit. */
export function windowLength(minutes: number): { amount: number; unit: 'day' | 'hour' | 'minute' } {
  if (minutes % (24 * 60) === 0) return { amount: minutes / (24 * 60), unit: 'day' };
  return minutes % 60 === 0 ? { amount: minutes / 60, unit: 'hour' } : { amount: minutes, unit: 'minute' };
}
