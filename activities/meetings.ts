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
import { agentRoutes, route } from '../src/models/router.js';
import { askStructured, type Question, type StructuredAnswer } from '../src/models/structured.js';
import { chairPrompt, draftPrompt, reviewPrompt } from '../src/prompts/meeting.js';
import { rolesPrompt } from '../src/prompts/roles.js';
import type { Dependencies } from './dependencies.js';
import { withHeartbeats } from './support/heartbeat.js';
import { loggedTurn } from './support/logged-turn.js';

export function createAttendeeActivities(dependencies: Dependencies) {
  return {
    draft: (order: DraftOrder): Promise<Answer<Draft>> =>
      withHeartbeats(async (signal) => {
        const { brief, member } = order;
        const prompt = draftPrompt(order, await changesIn(dependencies, brief));
        const seat = { ...seatAt(brief, 'draft', signal), role: member.role };
        return askAgent(dependencies, member.agent, seat, { prompt, schema: draftReplySchema });
      }),

    review: (order: ReviewOrder): Promise<Answer<Review>> =>
      withHeartbeats(async (signal) => {
        const { discussion, member } = order;
        const prompt = reviewPrompt(order, await changesIn(dependencies, discussion));
        const seat = {
          ...seatAt(discussion, 'review', signal),
          role: member.role,
          round: discussion.rounds.length + 1,
        };
        return askAgent(dependencies, member.agent, seat, { prompt, schema: reviewReplySchema });
      }),
  };
}

export function createModelActivities(dependencies: Dependencies) {
  const { repository, records } = dependencies;
  const askModel = <Reply>(seat: Seat, question: Question<Reply>, lastResorts: string[] = []) => {
    const agents = agentRoutes(records.settings(seat.context.run));
    const ordered = agents.toSorted((a, b) => Number(lastResorts.includes(a)) - Number(lastResorts.includes(b)));
    return route(ordered, (agent) => askAgent(dependencies, agent, seat, question));
  };

  return {
    assignRoles: (context: RunContext, files: string[]): Promise<Answer<RolesReply>> =>
      withHeartbeats(async (signal) => {
        const { commit } = await repository.existingBranch(context.branch);
        return askModel(
          { context, commit, kind: 'roles', signal },
          {
            prompt: rolesPrompt(context, files, await summarize(repository, commit)),
            schema: rolesReplySchema,
            problems: ({ assignments }) => assignmentProblems(assignments, context.agents, context.rules.roles),
          },
        );
      }),

    chair: (discussion: Discussion): Promise<Answer<ChairDraft>> =>
      withHeartbeats(async (signal) =>
        askModel(
          { ...seatAt(discussion, 'chair', signal), round: discussion.rounds.length + 1 },
          {
            prompt: chairPrompt(discussion, await changesIn(dependencies, discussion)),
            schema: chairReplySchema,
            problems: ({ tasks }) => proposalProblems(discussion, tasks),
          },
          discussion.absent.map(({ agent }) => agent),
        ),
      ),
  };
}

/** Where and why an agent is asked. */
interface Seat {
  context: RunContext;
  commit: string;
  kind: TurnKind;
  signal: AbortSignal;
  meeting?: string;
  role?: string;
  round?: number;
}

function seatAt({ context, commit, kind: meeting }: Brief, kind: TurnKind, signal: AbortSignal): Seat {
  return { context, commit, meeting, kind, signal };
}

/** Each turn reads a checkout of its own, so whatever an agent writes there reaches neither the others nor the branch. */
function askAgent<Reply>(
  dependencies: Dependencies,
  agent: string,
  seat: Seat,
  question: Question<Reply>,
): Promise<StructuredAnswer<Reply>> {
  const { context, commit, kind, signal, meeting, role, round } = seat;
  return dependencies.pool.borrow('read', async (worktree) => {
    await worktree.checkOut({ branch: context.branch, commit, tags: [] });
    const turn = {
      kind,
      cwd: worktree.path,
      facts: { run: context.run, meeting, role, round },
      limits: context.limits,
      signal,
    };
    const answer = await askStructured(
      (prompt, schema, session) =>
        loggedTurn(dependencies, { agent, source: `${kind}/${agent}` }, { ...turn, prompt, schema, session }),
      question,
    );
    signal.throwIfAborted();
    return answer;
  });
}

function changesIn({ repository }: Dependencies, { landed }: Brief): Promise<string> {
  return showCommits(
    repository,
    landed.flatMap(({ commit }) => commit ?? []),
  );
}
