import { useState, type ReactNode } from 'react';
import { useWords } from '../stores/preferences.js';
import { Button } from './ui/button.js';

/** The first `step` of a long list, and the button that shows more of it. */
export function useMore<T>(items: readonly T[], step: number): [readonly T[], ReactNode] {
  const words = useWords();
  const [most, setMost] = useState(step);
  const button = items.length > most && (
    <Button variant="ghost" className="w-full" onClick={() => setMost(most * 3)}>
      {words.showMore(Math.min(items.length - most, most * 2))}
    </Button>
  );
  return [items.slice(0, most), button];
}
