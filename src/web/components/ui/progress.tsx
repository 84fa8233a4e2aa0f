import { cn } from '../../lib/cn.js';

/** For the eye only: the same figures stand beside it in words. */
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
