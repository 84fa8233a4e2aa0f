import { cn } from '../../lib/cn.js';

/** Hidden from screen readers, because the same figures appear as text beside the bar. */
export function Progress({ share, barClass, className }: { share: number; barClass: string; className?: string }) {
  return (
    <div aria-hidden className={cn('h-1.5 overflow-hidden rounded-full bg-border', className)}>
      <div
        className={cn('h-full rounded-full transition-[width]', barClass)}
        style={{ width: `${Math.min(1, share) * 100}%` }}
      />
    </div>
  );
}
