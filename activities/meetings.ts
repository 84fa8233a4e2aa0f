import { LOCAL_HOST } from '../src/core/ids.js';
import { chairProblems, wholeDraft } from '../src/core/meeting/adoption.js';
import { openObjections } from '../src/core/meeting/consensus.js';
import { producesTasks } from '../src/core/meeting/definitions.js';
import type { MeetingBrief } from '../src/core/meeting/record.js';
import {
  chairReplySchema,
  draftReplySchema,
  reviewReplySchema,
  rolesReplySchema,
  type ChairDraft,
  type Draft,
  type Review,
  type RolesReply,
} from '../src/core/meeting/replies.js';
import { assignmentProblems } from '../src/core/meeting/roles.js';
import type { TurnKind } from '../src/core/turns/kind.js';
import type { Answer, Discussion, DraftRequest, ReviewRequest, RolesRequest } from '../src/core/turns/requests.js';
import { showCommits } from '../src/git/history.js';
import { summarize } from '../src/git/summary.js';
import { chairPrompt, draftPrompt, reviewPrompt, type Background } from '../src/prompts/meeting.js';
import { rolesPrompt } from '../src/prompts/roles.js';
import { readSharedNotes } from '../src/records/knowledge.js';
import { commitTransferFor } from './commit-transfer.js';
import type { Dependencies } from './dependencies.js';
import { withHeartbeats } from './support/in-flight.js';
import { requireOwnRun } from './support/own-run.js';
import { askAttendee, askRoutes, type ReadOnlyTurn } from './support/read-only-turns.js';

export function createAttendeeActivities(dependencies: Dependencies) {
  return {
    draft: (request: DraftRequest): Promise<Answer<Draft>> =>
      withHeartbeats(async (signal) => {
        const { brief, member } = request;
        const prompt = draftPrompt(request, await backgroundOf(dependencies, brief));
        const turn = meetingTurn(brief, 'draft', signal, { role: member.role });
        return askAttendee(dependencies, { agent: member.agent, meeting: brief.id }, turn, {
          prompt,
          schema: draftReplySchema,
          unused: unusedKeys(brief),
        });
      }),

    review: (request: ReviewRequest): Promise<Answer<Review>> =>
      withHeartbeats(async (signal) => {
        const { discussion, member } = request;
        const prompt = reviewPrompt(request, await backgroundOf(dependencies, discussion));
        const turn = meetingTurn(discussion, 'review', signal, {
          role: member.role,
          round: discussion.rounds.length + 1,
        });
        return askAttendee(dependencies, { agent: member.agent, meeting: discussion.id }, turn, {
          prompt,
          followUp: reviewPrompt(request, null),
          schema: reviewReplySchema,
        });
      }),
  };
}

export function createModelActivities(dependencies: Dependencies) {
  const { repository } = dependencies;
  return {
    assignRoles: (request: RolesRequest): Promise<Answer<RolesReply>> =>
      withHeartbeats(async (signal) => {
        const { context, commit } = request;
        await prepareTurn(dependencies, request);

        return askRoutes(
          dependencies,
          { context, commit, kind: 'roles', signal, facts: {} },
          {
            prompt: rolesPrompt(request, await summarize(repository, commit)),
            schema: rolesReplySchema,
            problems: ({ assignments }) => assignmentProblems(assignments, context.agents, context.rules.roles),
          },
        );
      }),

    chair: (discussion: Discussion): Promise<Answer<ChairDraft>> =>
      withHeartbeats(async (signal) => {
        const { agent = null, ...answer } = await askRoutes(
          dependencies,
          meetingTurn(discussion, 'chair', signal, { round: discussion.rounds.length + 1 }),
          {
            prompt: chairPrompt(discussion, await backgroundOf(dependencies, discussion)),
            schema: chairReplySchema,
            unused: [...unusedKeys(discussion), ...(openObjections(discussion).length > 0 ? [] : ['answers'])],
            problems: (reply) => chairProblems(discussion, reply),
          },
          discussion.absent.map(({ agent }) => agent),
        );
        return 'reason' in answer ? answer : { ...answer, reply: wholeDraft(discussion, answer.reply, agent) };
      }),
  };
}

function unusedKeys({ kind }: MeetingBrief): string[] {
  return producesTasks(kind) ? [] : ['tasks', 'drop'];
}

function meetingTurn(
  { context, commit, name: meeting, kind: purpose }: MeetingBrief,
  kind: TurnKind,
  signal: AbortSignal,
  facts: ReadOnlyTurn['facts'],
): ReadOnlyTurn {
  return {
    context,
    commit,
    kind,
    signal,
    facts: { meeting, ...facts },
    mayRun: purpose === 'review' && kind !== 'chair',
  };
}

async function prepareTurn(
  dependencies: Dependencies,
  { context, commit }: Pick<MeetingBrief, 'context' | 'commit'>,
): Promise<void> {
  requireOwnRun(dependencies, context);
  if (dependencies.host !== LOCAL_HOST) await commitTransferFor(dependencies, context).fetch(commit);
}

async function backgroundOf(dependencies: Dependencies, brief: MeetingBrief): Promise<Background> {
  const [{ repository }, { landed, context }] = [dependencies, brief];
  await prepareTurn(dependencies, brief);
  const commits = landed.flatMap(({ commit, wasReviewed }) => (wasReviewed ? [] : (commit ?? [])));
  return { changes: await showCommits(repository, commits), shared: await readSharedNotes(repository.root, context) };
}
