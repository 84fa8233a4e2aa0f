import { useState, type ReactNode } from 'react';
import { useTranslations } from '../stores/preferences.js';
import { Button } from './ui/button.js';

/** Returns the first `step` items of a long list, and a button that shows more items. */
export function useShowMore<T>(items: readonly T[], step: number): [readonly T[], ReactNode] {
  const t = useTranslations();
  const [limit, setLimit] = useState(step);
  const button = items.length > limit && (
    <Button variant="ghost" className="w-full" onClick={() => setLimit(limit * 3)}>
      {t.showMore(Math.min(items.length - limit, limit * 2))}
    </Button>
  );
  return [items.slice(0, limit), button];
}
