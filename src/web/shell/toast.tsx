import { Check, TriangleAlert, X } from 'lucide-react';
import { useEffect } from 'react';
import { Link } from 'wouter';
import { Button } from '../components/ui/button.js';
import { notify, useNotice } from '../stores/actions.js';
import { useTranslations } from '../stores/preferences.js';

const SHOWN_MS = 6000;

/** An error, or a notice with a link to follow, stays until it is dismissed or replaced, or the page changes. */
export function Toast() {
  const { shell, fromService } = useTranslations();
  const { notice } = useNotice();
  useEffect(() => {
    if (!notice || notice.isError || notice.link) return undefined;
    const timer = setTimeout(() => notify(null), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [notice]);

  return (
    <div role="status" className="pointer-events-none absolute inset-x-0 top-full flex justify-center px-4 pt-2">
      {notice && (
        <div className="pointer-events-auto flex max-w-2xl items-center gap-3 rounded-lg border border-input bg-card py-1 pr-1 pl-3 shadow-lg">
          {notice.isError ? (
            <TriangleAlert className="size-4 shrink-0 text-destructive" />
          ) : (
            <Check className="size-4 shrink-0 text-success" />
          )}
          <p className="line-clamp-12 min-w-0 py-1 wrap-anywhere whitespace-pre-wrap">
            {notice.isError ? fromService(notice.text) : notice.text}
          </p>
          {notice.link && (
            <Link
              href={notice.link.to}
              onClick={() => notify(null)}
              className="shrink-0 font-medium text-active underline"
            >
              {notice.link.label}
            </Link>
          )}
          <Button variant="ghost" size="icon" aria-label={shell.dismiss} onClick={() => notify(null)}>
            <X />
          </Button>
        </div>
      )}
    </div>
  );
}
