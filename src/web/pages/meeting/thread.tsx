import { Bot, Gavel, MessagesSquare, User } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { PlanTask } from '../../../core/plan/schema.js';
import type { Conversation } from '../../../core/views/meeting-schemas.js';
import { Markdown } from '../../components/markdown.js';
import { Section } from '../../components/page.js';
import { PlanList } from '../../components/plan-list.js';
import { Argument, Aside } from '../../components/position.js';
import { Empty } from '../../components/states.js';
import { StatusBadge } from '../../components/status.js';
import { Badge } from '../../components/ui/badge.js';
import { cn } from '../../lib/cn.js';
import { clock } from '../../lib/format.js';
import { useTranslations } from '../../stores/preferences.js';
import { roundOfComment } from './comment-round.js';

const SPEAKERS = {
  agent: { Icon: Bot, avatar: 'bg-muted text-muted-foreground', bubble: 'bg-card' },
  chair: { Icon: Gavel, avatar: 'bg-meeting/15 text-meeting', bubble: 'border-meeting/40 bg-card' },
  person: { Icon: User, avatar: 'bg-highlight/20 text-attention', bubble: 'border-highlight/70 bg-highlight/8' },
};

/** The whole discussion, by round. A comment appears in the round during which it was made. */
export function Thread({ meeting }: { meeting: Conversation }) {
  const { meeting: t, fromService } = useTranslations();
  const { drafts, discussion, comments, decision, attendance } = meeting;
  if (drafts.length + comments.length === 0) return <Empty icon={MessagesSquare} title={t.quiet} />;
  const roleOf = (agent: string) => attendance.find(({ who }) => who === agent)?.role;
  const commentsIn = (round: number) =>
    comments
      .filter((comment) => roundOfComment(comment, meeting) === round)
      .map(({ id, from, content, blocking, at }) => (
        <Message
          key={id}
          kind="person"
          who={from}
          role={t.person}
          at={at}
          badge={blocking && <Badge tone="attention">{t.blocking}</Badge>}
        >
          <Markdown text={content} />
        </Message>
      ));

  return (
    <div className="space-y-5">
      {drafts.length > 0 && (
        <Section title={t.drafts}>
          {drafts.map(({ agent, at, proposal, tasks }) => (
            <Message key={agent} kind="agent" who={agent} role={roleOf(agent)} at={at}>
              <Markdown text={proposal} />
              <Tasks tasks={tasks} />
            </Message>
          ))}
        </Section>
      )}
      {commentsIn(0)}
      {discussion.map(({ number, draft, chair_failure, reviews, absent }) => (
        <Section key={number} title={t.round(number)}>
          <Message kind="chair" who={t.chair}>
            {chair_failure && (
              <p className="wrap-anywhere text-muted-foreground">{t.noChair(fromService(chair_failure))}</p>
            )}
            <Markdown text={draft.proposal} />
            {draft.answers.map(({ objection, answer }, index) => (
              <Aside key={index} label={t.answer(objection)} text={answer} />
            ))}
            <Tasks tasks={draft.tasks} />
          </Message>
          {reviews.map((review) => (
            <Message
              key={review.agent}
              kind="agent"
              who={review.agent}
              role={roleOf(review.agent)}
              at={review.at}
              badge={<StatusBadge status={review.verdict} />}
            >
              <Argument {...review} />
            </Message>
          ))}
          {absent.map(({ agent, reason }) => (
            <Message key={agent} kind="agent" who={agent} role={roleOf(agent)} badge={<StatusBadge status="absent" />}>
              <p className="wrap-anywhere text-muted-foreground">{fromService(reason)}</p>
            </Message>
          ))}
          {commentsIn(number)}
        </Section>
      ))}
      {decision && (
        <Message
          kind="person"
          who={decision.from}
          role={t.person}
          badge={<Badge tone="attention">{t.decided(decision.approved)}</Badge>}
        >
          {decision.reason && <Markdown text={decision.reason} />}
        </Message>
      )}
    </div>
  );
}

interface MessageProps {
  kind: keyof typeof SPEAKERS;
  who: string;
  role?: string | null;
  at?: string;
  badge?: ReactNode;
  children: ReactNode;
}

function Message({ kind, who, role, at, badge, children }: MessageProps) {
  const { Icon, avatar, bubble } = SPEAKERS[kind];
  return (
    <article aria-label={who} className={cn('flex gap-2.5', kind === 'person' && 'flex-row-reverse pl-6 sm:pl-20')}>
      <span className={cn('mt-1 grid size-8 shrink-0 place-items-center rounded-full max-sm:hidden', avatar)}>
        <Icon className="size-4" />
      </span>
      <div className={cn('min-w-0 flex-1 space-y-2 rounded-lg border px-3 py-2.5', bubble)}>
        <p className="flex flex-wrap items-center gap-x-2 gap-y-1">
          <span className="font-medium wrap-anywhere">{who}</span>
          {role && <span className="text-xs text-muted-foreground">{role}</span>}
          {badge}
          {at && (
            <time dateTime={at} className="ml-auto text-xs text-muted-foreground tabular-nums">
              {clock(at)}
            </time>
          )}
        </p>
        {children}
      </div>
    </article>
  );
}

function Tasks({ tasks }: { tasks: PlanTask[] }) {
  const t = useTranslations().meeting;
  const [isOpen, setOpen] = useState(false);
  if (tasks.length === 0) return null;
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary className={cn('w-fit text-muted-foreground', isOpen && 'mb-2')}>{t.tasks(tasks.length)}</summary>
      {isOpen && <PlanList tasks={tasks} />}
    </details>
  );
}
