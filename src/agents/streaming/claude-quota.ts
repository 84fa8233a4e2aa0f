// The subscription's limits, as Claude Code reports them in a `rate_limit_event`.
import * as z from 'zod';
import { quotaWindow, type QuotaWindow } from '../../core/budget/quota.js';

const WINDOW_MINUTES: Record<string, number> = { five_hour: 5 * 60, seven_day: 7 * 24 * 60 };

/** `utilization` is the used share of the window, and `resetsAt` is in seconds. */
const usageSchema = z.object({
  utilization: z.number().optional().catch(undefined),
  resetsAt: z.number().optional().catch(undefined),
});

export const rateLimitSchema = usageSchema.extend({
  status: z.string(),
  /** The window that the other fields describe, which is the one closest to its limit. */
  rateLimitType: z.string().catch(''),
  /** Claude Code does not document this field. */
  unifiedWindows: z.record(z.string(), usageSchema).catch({}),
});

export function windowsOf(limits: z.infer<typeof rateLimitSchema>): QuotaWindow[] {
  const { status, rateLimitType, resetsAt, unifiedWindows } = limits;
  const utilization = status === 'rejected' ? 1 : limits.utilization;
  const closest = utilization === undefined ? {} : { [rateLimitType]: { utilization, resetsAt } };
  return Object.entries({ ...unifiedWindows, ...closest }).flatMap(([name, usage]) =>
    usage.utilization !== undefined && (name in WINDOW_MINUTES || name in closest)
      ? quotaWindow(usage.utilization * 100, WINDOW_MINUTES[name], usage.resetsAt)
      : [],
  );
}
