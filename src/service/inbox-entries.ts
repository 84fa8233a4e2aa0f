// Turns one entry of humans.json into a run or a signal. An invalid entry throws a `UserError`.
import { commentFrom, commentOnMeeting, namesMeeting, openMeetings } from '../client/control/meetings.js';
import { revise } from '../client/control/revise.js';
import { Steering } from '../client/control/steering.js';
import type { Project } from '../client/project.js';
import { startRun } from '../client/submit/start.js';
import { prepareSubmission, type PreparedRun } from '../client/submit/submission.js';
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

  const { title, content, from, priority, urgent, target_files, suggested_agent, follows } = parseOrThrow(
    requestSchema,
    entry.fields,
    '; ',
  );
  if (!title && !content) throw new UserError('content: is missing; say what you want');
  const request = paragraphs(...unique([title, content]));
  const origin = { request: entry.id, from: from ?? 'a person' };
  const start = async ({ run, settings }: PreparedRun) => {
    await ledger.add(entry, run.context.run);
    return startRun(project, { run: { ...run, origin }, settings });
  };
  const options = { request, files: target_files, priority: priorityOf(priority, urgent) };
  const run =
    follows === null
      ? await start(await prepareSubmission(project, options, { preferredAgent: suggested_agent }))
      : await revise(
          project,
          runNamed(project, ledger, follows) ?? project.records.resolve(follows),
          request,
          { from: origin.from },
          start,
        );
  return markAccepted(await ledger.add(entry, run));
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
  const run = runNamed(project, ledger, to);
  const speaker = { from: from ?? 'a person' };
  const earlier = ledger.find(entry);
  const recorded = earlier?.status === 'sending' ? earlier : await ledger.add(entry, crypto.randomUUID());

  const verdict = (['approve', 'reject', 'answer', 'revise'] as const).find((each) => each === type?.toLowerCase());
  if (verdict) {
    // The decision may have been sent before a crash. If it were sent again, it could answer the next question.
    if (recorded === earlier) {
      throw new UserError(
        'the service stopped while this decision was being sent; check whether the run still waits for it',
      );
    }
    const id = run ?? (await runOfOpenMeeting(project, to));
    if (verdict === 'revise') await revise(project, id, content ?? '', speaker);
    else if (verdict === 'answer') await new Steering(project, id).answer(content ?? '', speaker);
    else await new Steering(project, id).decide(verdict, content ?? '', speaker);
    return Object.assign(recorded, { status: 'done' } as const);
  }

  const written = await commentFrom(project, content ?? '', {
    ...speaker,
    blocking: priority === 'high' || priority === 'urgent',
  });
  const comment = { ...written, id: recorded.sentAs, at: Date.parse(timestamp ?? '') || written.at };
  if (run !== undefined) {
    await new Steering(project, run).comment(comment);
    return Object.assign(recorded, { status: 'done', toRun: run } as const);
  }
  await commentOnMeeting(project, to, comment);
  if (!(await namesMeeting(project, to))) recorded.reason = `${MEETINGS_FILE} has no meeting "${to}" yet`;
  return markAccepted(recorded);
}

function runNamed({ records }: Project, ledger: Ledger, name: string): string | undefined {
  return records.ids().includes(name) ? name : ledger.find({ kind: 'request', id: name })?.sentAs;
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
