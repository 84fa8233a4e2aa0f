// The small marks that say what happened to a file.
import { FileDiff, FileMinus, FilePlus, Files, FileSymlink } from 'lucide-react';

export const KINDS = {
  add: { Icon: FilePlus, tone: 'success', colour: 'text-success' },
  delete: { Icon: FileMinus, tone: 'destructive', colour: 'text-destructive' },
  modify: { Icon: FileDiff, tone: 'neutral', colour: 'text-muted-foreground' },
  rename: { Icon: FileSymlink, tone: 'active', colour: 'text-active' },
  copy: { Icon: Files, tone: 'active', colour: 'text-active' },
} as const;

export function LineCounts({ additions, deletions }: { additions: number; deletions: number }) {
  return (
    <span className="flex shrink-0 gap-1.5 font-mono text-xs">
      {additions > 0 && <span className="text-success">+{additions}</span>}
      {deletions > 0 && <span className="text-destructive">−{deletions}</span>}
    </span>
  );
}
