// Placeholders for content that is missing, is loading or has failed.
import { CircleAlert, SearchX, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Loaded } from '../stores/data.js';
import { useTranslations } from '../stores/preferences.js';
import { Button } from './ui/button.js';

interface EmptyProps {
  icon: LucideIcon;
  title: string;
  hint?: string;
  /** Whether this is the page's only content, in which case the title is the page's heading. */
  isPage?: boolean;
  children?: ReactNode;
}

export function Empty({ icon: Icon, title, hint, isPage = false, children }: EmptyProps) {
  const Title = isPage ? 'h1' : 'p';
  return (
    <div className="flex flex-col items-center gap-2 rounded-lg border border-dashed border-input px-6 py-12 text-center">
      <Icon className="mb-1 size-7 text-muted-foreground" strokeWidth={1.5} />
      <Title className="text-base font-medium">{title}</Title>
      {hint && <p className="max-w-md wrap-anywhere text-muted-foreground">{hint}</p>}
      {children}
    </div>
  );
}

export function Failed({
  message,
  isMissing = false,
  isPage = false,
}: {
  message?: string;
  isMissing?: boolean;
  isPage?: boolean;
}) {
  const { shell, fromService } = useTranslations();
  return (
    <Empty
      icon={isMissing ? SearchX : CircleAlert}
      title={isMissing ? shell.notFound : shell.failed}
      hint={message && fromService(message)}
      isPage={isPage}
    >
      {isPage && (
        <Button asChild variant="outline" className="mt-2">
          <Link href="/">{shell.home}</Link>
        </Button>
      )}
    </Empty>
  );
}

export function Skeleton() {
  const { shell } = useTranslations();
  return (
    <div role="status" aria-label={shell.loading} className="space-y-3 motion-safe:animate-pulse">
      <div className="h-7 w-1/3 rounded-md bg-border" />
      <div className="h-24 rounded-lg bg-muted" />
      <div className="h-24 rounded-lg bg-muted" />
    </div>
  );
}

export function WhenLoaded<T>({
  data,
  isPage,
  children,
}: {
  data: Loaded<T>;
  isPage?: boolean;
  children: (value: T) => ReactNode;
}) {
  if (data.error) return <Failed message={data.error.message} isMissing={data.error.status === 404} isPage={isPage} />;
  return data.value === undefined ? <Skeleton /> : children(data.value);
}
