import type { Conversation } from '../../../core/views/meeting-schemas.js';
import { CommentBox } from '../../components/comment-box.js';
import { Markdown } from '../../components/markdown.js';
import { NeedPanel } from '../../components/need/panel.js';
import { CodeList, Columns, PageHeader, Section, TemporalLink } from '../../components/page.js';
import { Positions } from '../../components/position.js';
import { WhenLoaded } from '../../components/states.js';
import { StatusBadge, statusOfMeeting } from '../../components/status.js';
import { CardList } from '../../components/ui/card.js';
import { nameOfStage } from '../../lib/format.js';
import { useWatch } from '../../stores/data.js';
import { useTranslations } from '../../stores/preferences.js';
import { Thread } from './thread.js';

export function MeetingPage(query: { run: string; meeting: string }) {
  const data = useWatch('meeting', { run: query.run, meeting: query.meeting });
  return (
    <WhenLoaded isPage data={data}>
      {(meeting) => <Meeting meeting={meeting} />}
    </WhenLoaded>
  );
}

function Meeting({ meeting }: { meeting: Conversation }) {
  const t = useTranslations();
  const { run, is_open: isOpen, needs, waiting_for, outcome, dissent } = meeting;
  // A meeting that has only just been called has no attendance yet.
  const status = statusOfMeeting(meeting, isOpen || meeting.attendance.length === 0);
  return (
    <>
      <PageHeader
        title={meeting.title ?? t.meeting.title(nameOfStage(meeting.name, t))}
        within={run}
        badge={<StatusBadge status={status} />}
      >
        {meeting.rounds > 0 && <span>{t.run.rounds(meeting.rounds)}</span>}
        <TemporalLink url={meeting.temporal_url} />
      </PageHeader>
      <Columns side={<Sidebar meeting={meeting} />}>
        <Thread meeting={meeting} />
        {!isOpen && outcome !== null && dissent.length > 0 && (
          <Section title={t.meeting.dissent}>
            <Positions positions={dissent} />
          </Section>
        )}
        <p role="status" className="wrap-anywhere text-muted-foreground empty:hidden">
          {waiting_for && !needs && t.waitingFor(t.fromService(waiting_for))}
        </p>
        {needs && <NeedPanel run={run} need={{ ...needs, proposal: null }} waitingFor={waiting_for} />}
        {isOpen && needs?.kind !== 'decision' && (
          <Section title={t.meeting.speak}>
            <CommentBox run={run} meeting={meeting.id} />
          </Section>
        )}
      </Columns>
    </>
  );
}

function Sidebar({ meeting: { attendance, agenda, objections, minutes } }: { meeting: Conversation }) {
  const { meeting: t, fromService } = useTranslations();
  return (
    <>
      {attendance.length > 0 && (
        <Section title={t.attendance}>
          <CardList>
            {attendance.map(({ who, role, status, reason }) => (
              <li key={who} className="px-3 py-2.5 wrap-anywhere">
                <p className="flex items-center gap-2">
                  <span className="font-medium">{who}</span>
                  <span className="mr-auto text-xs text-muted-foreground">{role ?? t.guest}</span>
                  <StatusBadge status={status} />
                </p>
                {reason && <p className="text-muted-foreground">{fromService(reason)}</p>}
              </li>
            ))}
          </CardList>
        </Section>
      )}
      {agenda.length > 0 && (
        <Section title={t.agenda}>
          <ol className="list-decimal space-y-1 pl-5">
            {agenda.map((item, index) => (
              <li key={index}>{fromService(item)}</li>
            ))}
          </ol>
        </Section>
      )}
      <Section title={t.objections}>
        {objections.length === 0 ? (
          <p className="text-muted-foreground">{t.noObjections}</p>
        ) : (
          <CardList>
            {objections.map(({ id, author, comment, settled_in: settled }) => (
              <li key={id} className="space-y-1.5 px-3 py-2.5">
                <p className="flex flex-wrap items-center gap-x-2 gap-y-1">
                  <span className="font-mono text-xs font-semibold">{id}</span>
                  <span className="mr-auto wrap-anywhere text-muted-foreground">{author}</span>
                  {settled === null ? (
                    <StatusBadge status="open" />
                  ) : (
                    <StatusBadge status="settled" label={t.settledIn(settled)} />
                  )}
                </p>
                <Markdown text={comment} />
              </li>
            ))}
          </CardList>
        )}
      </Section>
      {minutes && (
        <Section title={t.minutes}>
          <CodeList items={[minutes]} />
        </Section>
      )}
    </>
  );
}
