import {
  Ban,
  Check,
  CircleDashed,
  CircleDot,
  Clock,
  Eye,
  GitMerge,
  Hand,
  LoaderCircle,
  MessagesSquare,
  Pause,
  Pencil,
  Trash2,
  Undo2,
  X,
  type LucideIcon,
} from 'lucide-react';
import type { RunDelivery, RunStatus } from '../../core/run/state.js';
import type { MeetingView } from '../../core/views/run-view.js';
import { cn } from '../lib/cn.js';
import { useTranslations } from '../stores/preferences.js';
import type { Translations } from '../i18n/en.js';
import { Badge, type Tone } from './ui/badge.js';

export type Status = keyof Translations['status'];

/** Each status has an icon, so that colour is never the only cue. */
const STATUS_STYLES: [Tone, LucideIcon, Status[]][] = [
  ['active', LoaderCircle, ['running', 'working']],
  ['active', GitMerge, ['landing']],
  ['active', Pencil, ['amend']],
  ['meeting', MessagesSquare, ['in_session', 'in_meeting']],
  ['attention', Hand, ['needs_you', 'escalated', 'dissent', 'unheard']],
  ['attention', Pause, ['paused']],
  ['attention', Clock, ['waiting', 'resting', 'awaited', 'not_heard_yet']],
  ['attention', Eye, ['awaits_review']],
  ['success', GitMerge, ['applied']],
  ['neutral', Trash2, ['discarded']],
  ['neutral', Undo2, ['reverted']],
  ['success', Check, ['completed', 'landed', 'consensus', 'arrived', 'accept', 'for', 'settled', 'online', 'heard']],
  ['destructive', X, ['failed', 'no_quorum', 'absent', 'silent']],
  ['destructive', Hand, ['object', 'against', 'open']],
  ['neutral', Ban, ['cancelled', 'skipped', 'stopped']],
  ['neutral', CircleDot, ['idle']],
];

const COLOURS: Record<Tone, string> = {
  neutral: 'text-muted-foreground',
  active: 'text-active',
  attention: 'text-attention',
  success: 'text-success',
  destructive: 'text-destructive',
  meeting: 'text-meeting',
};

function styleOf(status: Status): { tone: Tone; Icon: LucideIcon } {
  const [tone = 'neutral', Icon = CircleDashed] =
    STATUS_STYLES.find(([, , statuses]) => statuses.includes(status)) ?? [];
  return { tone, Icon };
}

export function StatusIcon({ status }: { status: Status }) {
  const { tone, Icon } = styleOf(status);
  return <Icon className={cn('size-4 shrink-0', COLOURS[tone], Icon === LoaderCircle && 'motion-safe:animate-spin')} />;
}

export function StatusBadge({ status, label }: { status: Status; label?: string }) {
  const t = useTranslations();
  return (
    <Badge tone={styleOf(status).tone}>
      <StatusIcon status={status} />
      {label ?? t.status[status]}
    </Badge>
  );
}

/** What became of a run's work. A live run's work is not yet up for review. */
export function DeliveryBadge({ run }: { run: { delivery: RunDelivery | null; ended_at: string | null } }) {
  if (run.delivery === null || run.ended_at === null) return null;
  return <StatusBadge status={run.delivery === 'pending' ? 'awaits_review' : run.delivery} />;
}

export function statusOfRun({ status }: { status: RunStatus }): Status {
  return status === 'waiting' ? 'needs_you' : status;
}

export function statusOfMeeting({ outcome }: MeetingView, isOpen: boolean): Status {
  return outcome ?? (isOpen ? 'in_session' : 'cancelled');
}
