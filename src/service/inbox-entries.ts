// Turns one entry of humans.json into a run or a signal. An invalid entry throws a `UserError`.
import { commentFrom, commentOnMeeting, namesMeeting, openMeetings } from '../client/control/meetings.js';
import { Steering } from '../client/control/steering.js';
import type { Project } from '../client/project.js';
import { startRun } from '../client/submit/start.js';
import { prepareSubmission } from '../client/submit/submission.js';
import { MEETINGS_FILE } from '../config/settings-files.js';
import { UserError } from '../core/errors.js';
import { idsOf, workflowId } from '../core/ids.js';
import { isAddressedTo } from '../core/meeting/pending-comments.js';
import { priorityOf } from '../core/scheduling/priority.js';
import { list, paragraphs, unique } from '../core/text.js';
import { parseOrThrow } from '../core/validation/problems.js';
import { commentEntrySchema, requestSchema } from '../inbox/format.js';
import type { Ledger, LedgerEntry } from '../inbox/ledger.js';
import type { Entry } from '../inbox/read.js';

export async function acceptRequest(project: Project, ledger: Ledger, entry: Entry): Promise<LedgerEntry> {
  const earlier = ledger.find(entry);
  if (earlier?.status === 'sending' && (await wasStarted(project, earlier.sentAs))) return markAccepted(earlier);

  const { title, content, from, priority, urgent, target_files, suggested_agent } = parseOrThrow(
    requestSchema,
    entry.fields,
    '; ',
  );
  if (!title && !content) throw new UserError('content: is missing; say what you want');
  const prepared = await prepareSubmission(
    project,
    { request: paragraphs(...unique([title, content])), files: target_files, priority: priorityOf(priority, urgent) },
    { origin: { request: entry.id, from: from ?? 'a person' }, preferredAgent: suggested_agent },
  );
  const recorded = await ledger.add(entry, prepared.run.context.run);
  await startRun(project, prepared);
  return markAccepted(recorded);
}

export async function acceptComment(project: Project, ledger: Ledger, entry: Entry): Promise<LedgerEntry> {
  const {
    meeting_id: to,
    content,
    from,
    priority,
    timestamp,
    type,
  } = parseOrThrow(commentEntrySchema, entry.fields, '; ');
  if (to === null) throw new UserError('meeting_id: is missing; give the name or id of a meeting, or the id of a run');
  const run = project.records.ids().includes(to) ? to : ledger.find({ kind: 'request', id: to })?.sentAs;
  const speaker = { from: from ?? 'a person' };
  const earlier = ledger.find(entry);
  const recorded = earlier?.status === 'sending' ? earlier : await ledger.add(entry, crypto.randomUUID());

  const verdict = (['approve', 'reject'] as const).find((each) => each === type?.toLowerCase());
  if (verdict) {
    // The decision may have been sent before a crash. If it were sent again, it could answer the next question.
    if (recorded === earlier) {
      throw new UserError(
        'the service stopped while this decision was being sent; check whether the run still waits for it',
      );
    }
    await new Steering(project, run ?? (await runOfOpenMeeting(project, to))).decide(verdict, content ?? '', speaker);
    return Object.assign(recorded, { status: 'done' } as const);
  }

  const written = await commentFrom(project, content ?? '', {
    ...speaker,
    blocking: priority === 'high' || priority === 'urgent',
  });
  const comment = { ...written, id: recorded.sentAs, at: Date.parse(timestamp ?? '') || written.at };
  if (run !== undefined) {
    await new Steering(project, run).comment(comment);
    return Object.assign(recorded, { status: 'done' } as const);
  }
  await commentOnMeeting(project, to, comment);
  if (!(await namesMeeting(project, to))) recorded.reason = `${MEETINGS_FILE} has no meeting "${to}" yet`;
  return markAccepted(recorded);
}

async function wasStarted(project: Project, run: string): Promise<boolean> {
  const isRunning = await (await project.workflows()).isRunning(workflowId.run(project.state.project, run));
  return isRunning || project.records.exists(run);
}

async function runOfOpenMeeting(project: Project, meeting: string): Promise<string> {
  const open = (await openMeetings(project)).filter((each) => isAddressedTo(meeting, each));
  if (open.length > 1) throw new UserError(`meeting_id: "${meeting}" could be any of ${list(idsOf(open))}`);
  if (!open[0]) throw new UserError(`meeting_id: no meeting "${meeting}" is open; to answer a run, give its id`);
  return open[0].run;
}

function markAccepted(recorded: LedgerEntry): LedgerEntry {
  return Object.assign(recorded, { status: 'accepted' } as const);
}
