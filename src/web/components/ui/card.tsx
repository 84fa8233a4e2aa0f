import type { ComponentProps } from 'react';
import { cn } from '../../lib/cn.js';

export function Card({ className, ...props }: ComponentProps<'div'>) {
  return <div className={cn('min-w-0 rounded-lg border bg-card p-4', className)} {...props} />;
}

/** A card whose children are rows. */
export function CardList({ className, ...props }: ComponentProps<'ul'>) {
  return <ul className={cn('min-w-0 divide-y rounded-lg border bg-card', className)} {...props} />;
}
