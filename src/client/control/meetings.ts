// Comments and guest arrivals, which a person or an external program sends to a meeting.
import { setTimeout as sleep } from 'node:timers/promises';
import { currentSettings, readDefinitions } from '../../config/settings-files.js';
import { ConflictError, UserError } from '../../core/errors.js';
import { idsOf, isMeetingId } from '../../core/ids.js';
import { meetingNames } from '../../core/meeting/definitions.js';
import { isAddressedTo, type OpenMeeting } from '../../core/meeting/pending-comments.js';
import type { Comment } from '../../core/meeting/record.js';
import { meetingSignals, projectSignals } from '../../core/messages/signals.js';
import { hasEnded } from '../../core/run/state.js';
import { list } from '../../core/text.js';
import { MAX_REQUEST_BYTES } from '../../core/validation/size-limits.js';
import { unknownName } from '../../core/validation/suggest.js';
import { Secrets } from '../../models/secrets.js';
import type { Project } from '../project.js';

export interface CommentOptions {
  /** Makes the comment an objection, which a meeting's next round must answer. */
  blocking?: boolean;
  /** The author of the comment. The default is git's `user.name`. */
  from?: string;
}

export interface Delivery {
  meeting: string;
  /** The ids of the open meetings that received the comment. If empty, the comment waits for the next meeting. */
  delivered_to: string[];
}

export interface Arrival {
  meeting: string;
  run: string;
  guest: string;
}

export async function commentFrom(
  project: Project,
  content: string,
  { blocking = false, from }: CommentOptions,
  what: 'comment' | 'answer' = 'comment',
): Promise<Comment> {
  if (content.trim() === '') throw new UserError(`The ${what} is empty.`, 'content');
  if (Buffer.byteLength(content) > MAX_REQUEST_BYTES) {
    throw new UserError(`The ${what} is longer than the limit of 256 KB.`, 'content');
  }
  const settings = await currentSettings(project.state);
  return {
    id: crypto.randomUUID(),
    from: from ?? (await currentUserName(project)),
    content: new Secrets(settings).redact(project.paths.inText(content.trim())),
    blocking,
    at: Date.now(),
  };
}

export async function currentUserName({ repository }: Project): Promise<string> {
  const { stdout } = await repository.tryGit(['config', 'user.name']);
  return stdout || (process.env.USER ?? 'a person');
}

export async function namesMeeting({ state, records }: Project, name: string): Promise<boolean> {
  if (isMeetingId(name)) return true;
  const { definitions } = await readDefinitions(state);
  // A live run keeps its meetings even after they are removed from the definitions file.
  const namesInLiveRuns = records
    .all()
    .flatMap((run) =>
      hasEnded(run) ? [] : run.stages.flatMap((stage) => (stage.kind === 'meeting' ? stage.meeting.name : [])),
    );
  return [...meetingNames(definitions?.meetings ?? { meetings: {} }), ...namesInLiveRuns].some(
    (each) => each.toLowerCase() === name.toLowerCase(),
  );
}

export async function commentOnMeeting(project: Project, meeting: string, comment: Comment): Promise<Delivery> {
  const open = (await openMeetings(project)).filter((each) => isAddressedTo(meeting, each));
  if (open.length === 0 && isMeetingId(meeting)) {
    throw new ConflictError(
      `The meeting ${meeting} is not being held. To leave a comment for the next meeting, give the meeting's name instead of its id.`,
    );
  }
  await (
    await project.workflows()
  ).tellProject(project.state.project, projectSignals.comment, { to: meeting, comment });
  return { meeting, delivered_to: idsOf(open) };
}

export async function arrive(project: Project, name: string, guest: string | undefined): Promise<Arrival> {
  const run = (await namesMeeting(project, name)) ? null : project.records.resolve(name);
  const matches = (await openMeetings(project)).filter((each) => each.run === run || isAddressedTo(name, each));
  const [meeting] = matches;
  if (!meeting) throw new ConflictError(`No meeting of ${name} is open.`);
  if (matches.length > 1) throw new UserError(`"${name}" could be any of ${list(idsOf(matches))}.`);

  const workflows = await project.workflows();
  const status = () => workflows.status('meeting', meeting.workflow);
  const { guests = [], arrived = [] } = (await status()) ?? {};
  const awaited = guests.filter((each) => !arrived.includes(each));
  const who = guest ?? (awaited.length === 1 ? awaited[0] : undefined);
  if (guests.length === 0) throw new UserError(`The ${meeting.name} meeting has no guests.`);
  if (who === undefined) throw new UserError(`Say with --as who you are: ${list(guests)}.`, 'guest');
  if (!guests.includes(who)) throw new UserError(`--as: ${unknownName('guest', who, guests)}`, 'guest');

  await workflows.signal(meeting.workflow, meetingSignals.arrive, { agent: who });
  while ((await status())?.arrived.includes(who) === false) await sleep(50);
  return { meeting: meeting.id, run: meeting.run, guest: who };
}

export async function openMeetings(project: Project): Promise<OpenMeeting[]> {
  return (await project.workflowStatus())?.meetings.open ?? [];
}
