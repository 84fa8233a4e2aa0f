import { bullets, clip, count, paragraphs } from '../core/text.js';
import type { RolesRequest } from '../core/turns/requests.js';
import { expectedFiles, howMergingWorks, requestFolder, replyLanguage, section } from './parts.js';

/** Enough to see how many parts a request has. */
const MAX_REQUEST_CHARACTERS = 12_000;

export function rolesPrompt(
  { context, files, preferredAgent, stages }: RolesRequest,
  repositorySummary: string,
): string {
  const agents = context.agents.map(
    ({ id, slots, capabilities }) => `${id}: ${capabilities.join(', ')}; ${count(slots, 'task')} at once`,
  );
  const fixedMeetings = stages.flatMap((stage) =>
    stage.kind === 'meeting' && !stage.optional
      ? `${stage.meeting.name}, which needs ${stage.meeting.attendees.join(', ') || 'the whole team'}`
      : [],
  );
  return paragraphs(
    'You are choosing a team of coding agents for one request. Decide from this text alone: read no file, and do not start on the request.',
    section(
      'The request',
      clip(context.request, MAX_REQUEST_CHARACTERS),
      requestFolder(context),
      expectedFiles(files),
      preferredAgent && `Whoever made it would like ${preferredAgent} to do it.`,
    ),
    section('The repository', repositorySummary),
    section('The agents', bullets(agents)),
    section('How work is merged', howMergingWorks(context)),
    section('The roles', bullets(context.rules.roles.map(({ name, focus }) => `${name}: ${focus.join(', ')}`))),
    section('Meetings that will be held in any case', bullets(fixedMeetings)),
    section(
      'What to decide',
      bullets([
        'The team: the fewest agents that can plan this well. One is a good team for a small or tightly coupled change, and ' +
          'two are enough for most plans, however many tasks those have. Agents that you leave out attend no meeting, but ' +
          'they take tasks whenever the members are busy, so a small team does not slow the work.',
        'One role for each member, with a reason of one sentence.',
        'Whether to hold a planning meeting. It costs about two calls per member, and its result is a plan of tasks that ' +
          'run in parallel. Hold one if the work has independent parts that would each take an agent minutes, or a design ' +
          'choice that is costly to get wrong. ' +
          'Without one, a single member does the whole request.',
      ]),
      replyLanguage(context),
    ),
  );
}
