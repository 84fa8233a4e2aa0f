import { excerptOf } from './excerpt.js';

/** The output of a failed command for a result or a report. If that leaves something out, it says where the rest is. */
export function shortOutput({ output, log }: { output: string; log?: string | null }, limit: number): string {
  const whole = output.trim();
  if (whole.length <= limit) return whole;
  return [excerptOf(whole, limit).trim(), ...(log ? [`The whole output is in ${log}`] : [])].join('\n');
}
