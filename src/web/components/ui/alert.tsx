import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';

export function Alert({ title, children }: { title?: string; children: ReactNode }) {
  return (
    <div className="flex gap-3 rounded-lg border border-destructive/40 bg-destructive/5 p-3">
      <TriangleAlert className="mt-0.5 size-4 shrink-0 text-destructive" />
      <div className="min-w-0 space-y-1 wrap-anywhere whitespace-pre-wrap">
        {title && <p className="font-medium">{title}</p>}
        {children}
      </div>
    </div>
  );
}
