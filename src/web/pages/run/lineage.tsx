import { CornerDownRight, CornerLeftUp } from 'lucide-react';
import type { RunView } from '../../../core/views/run-view.js';
import { RunLink } from '../../components/page.js';
import { useTranslations } from '../../stores/preferences.js';
import { useSession } from '../../stores/session.js';

/** The run that this one follows, and the runs that follow it. */
export function Lineage({ run: { run, follows } }: { run: RunView }) {
  const t = useTranslations().run;
  const followUps = useSession(({ runs }) => runs)?.filter((other) => other.follows === run) ?? [];
  const links = [
    ...(follows === null ? [] : [{ Icon: CornerLeftUp, label: t.follows, to: follows }]),
    ...followUps.map((other) => ({ Icon: CornerDownRight, label: t.followedBy, to: other.run })),
  ];
  return links.map(({ Icon, label, to }) => (
    <p key={to} className="flex items-center gap-1.5 text-muted-foreground">
      <Icon className="size-3.5 shrink-0" />
      <span className="shrink-0">{label}</span>
      <RunLink run={to} className="truncate text-active underline" />
    </p>
  ));
}
