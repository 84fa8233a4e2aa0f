import { openObjections } from '../src/core/meeting/consensus.js';
import type { Brief } from '../src/core/meeting/record.js';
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
import { proposalProblems } from '../src/core/plan/problems.js';
import { assignmentProblems } from '../src/core/roles.js';
import type { RunContext } from '../src/core/run.js';
import type { Answer, Discussion, DraftOrder, ReviewOrder, TurnKind } from '../src/core/turns.js';
import { showCommits } from '../src/git/history.js';
import { summarize } from '../src/git/summary.js';
import { chairPrompt, draftPrompt, reviewPrompt } from '../src/prompts/meeting.js';
import { rolesPrompt } from '../src/prompts/roles.js';
import type { Dependencies } from './dependencies.js';
import { withHeartbeats } from './support/heartbeat.js';
import { askAgent, askRoutes, type Seat } from './support/seats.js';

export function createAttendeeActivities(dependencies: Dependencies) {
  return {
    draft: (order: DraftOrder): Promise<Answer<Draft>> =>
      withHeartbeats(async (signal) => {
        const { brief, member } = order;
        const prompt = draftPrompt(order, await changesIn(dependencies, brief));
        const seat = seatAt(brief, 'draft', signal, { role: member.role });
        return askAgent(dependencies, member.agent, seat, {
          prompt,
          schema: draftReplySchema,
          unused: unusedIn(brief),
        });
      }),

    review: (order: ReviewOrder): Promise<Answer<Review>> =>
      withHeartbeats(async (signal) => {
        const { discussion, member } = order;
        const prompt = reviewPrompt(order, await changesIn(dependencies, discussion));
        const seat = seatAt(discussion, 'review', signal, { role: member.role, round: discussion.rounds.length + 1 });
        return askAgent(dependencies, member.agent, seat, { prompt, schema: reviewReplySchema });
      }),
  };
}

export function createModelActivities(dependencies: Dependencies) {
  const { repository } = dependencies;
  return {
    assignRoles: (context: RunContext, files: string[]): Promise<Answer<RolesReply>> =>
      withHeartbeats(async (signal) => {
        const { commit } = await repository.existingBranch(context.branch);
        return askRoutes(
          dependencies,
          { context, commit, kind: 'roles', signal, facts: {} },
          {
            prompt: rolesPrompt(context, files, await summarize(repository, commit)),
            schema: rolesReplySchema,
            problems: ({ assignments }) => assignmentProblems(assignments, context.agents, context.rules.roles),
          },
        );
      }),

    chair: (discussion: Discussion): Promise<Answer<ChairDraft>> =>
      withHeartbeats(async (signal) =>
        askRoutes(
          dependencies,
          seatAt(discussion, 'chair', signal, { round: discussion.rounds.length + 1 }),
          {
            prompt: chairPrompt(discussion, await changesIn(dependencies, discussion)),
            schema: chairReplySchema,
            unused: [...unusedIn(discussion), ...(openObjections(discussion).length > 0 ? [] : ['answers'])],
            problems: ({ tasks }) => proposalProblems(discussion, tasks),
          },
          discussion.absent.map(({ agent }) => agent),
        ),
      ),
  };
}

function unusedIn({ kind }: Brief): string[] {
  return kind === 'question' ? ['tasks'] : [];
}

function seatAt(
  { context, commit, kind: meeting }: Brief,
  kind: TurnKind,
  signal: AbortSignal,
  facts: Seat['facts'],
): Seat {
  return { context, commit, kind, signal, facts: { meeting, ...facts } };
}

function changesIn({ repository }: Dependencies, { landed }: Brief): Promise<string> {
  return showCommits(
    repository,
    landed.flatMap(({ commit }) => commit ?? []),
  );
}
