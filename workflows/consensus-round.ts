import { patched } from '@temporalio/workflow';
import { NO_USAGE } from '../src/core/budget/usage.js';
import { workflowId } from '../src/core/ids.js';
import { loneReviewersDraft } from '../src/core/meeting/adoption.js';
import { openObjections, quorumOf, weightOf } from '../src/core/meeting/consensus.js';
import type { Round } from '../src/core/meeting/record.js';
import type { ChairDraft, Review } from '../src/core/meeting/replies.js';
import type { StatusOf } from '../src/core/messages/status-query.js';
import { proposalProblems } from '../src/core/plan/problems.js';
import { headline, list } from '../src/core/text.js';
import type { Discussion } from '../src/core/turns/requests.js';
import { hostActivities, modelActivities } from './support/activities.js';
import { failWith, requireSigned } from './support/failures.js';
import { Messenger } from './support/messenger.js';
import { Questioner } from './support/questioner.js';
import { SlotClient } from './support/slot-client.js';
import { exposeStatus, logStep, showDetails } from './support/status.js';

const ACCEPTS_OWN_TEXT: Review = {
  verdict: 'accept',
  comment: 'The draft is its own text, so it was not asked.',
  evidence: '',
  would_settle: '',
};

/** One round of a meeting: the chair writes a draft, and the attendees review it in parallel. */
export async function consensusRoundWorkflow(discussion: Discussion): Promise<Round> {
  requireSigned(discussion, ({ id, context, rounds }) =>
    workflowId.round(workflowId.meeting(context.project, context.run, id), rounds.length + 1),
  );
  const { context, name } = discussion;
  const number = discussion.rounds.length + 1;
  const log = (text: string) => logStep(context.run, name, `round ${number}: ${text}`);
  let waitingFor: string | null = null;
  const waitFor = (what: string) => {
    waitingFor = what;
    showDetails(`Waiting for ${what}.`);
  };
  const messenger = new Messenger();
  const questioner = new Questioner(context, new SlotClient(context, messenger), name);
  const soFar: Pick<StatusOf['round'], 'draft' | 'reviews'> = { draft: null, reviews: [] };
  exposeStatus('round', () => ({ waitingFor, usage: questioner.usage, ...soFar }));

  waitFor("the chair's draft");
  const unchaired = loneReviewersDraft(discussion);
  const chaired =
    unchaired && patched('lone-reviewer')
      ? { reply: unchaired, reason: null }
      : await questioner.askModel(() => modelActivities(context, `Chair round ${number}`).chair(discussion));
  const draft = (soFar.draft = chaired.reply ?? fallbackDraft(discussion));
  const chairFailure = chaired.reply ? null : chaired.reason;
  log(
    chairFailure === null
      ? `${unchaired ? 'the draft is' : 'the chair proposes'}: ${headline(draft.proposal, 100)}`
      : `no chair answered: ${chairFailure}`,
  );

  const present = discussion.attendees.filter((member) =>
    discussion.drafts.some(({ agent }) => agent === member.agent),
  );
  // Only its author can close an objection, so an agent that has one open is always asked.
  const isOwnText = (agent: string) =>
    agent === draft.soleAuthor && !openObjections(discussion).some(({ author }) => author === agent);
  const { replies, absent } = await questioner.askEach(present, {
    quorum: (absences) => quorumOf(discussion, context.rules, absences),
    ask: (member) =>
      isOwnText(member.agent)
        ? Promise.resolve({ reply: ACCEPTS_OWN_TEXT, usage: NO_USAGE })
        : hostActivities(context, member.agent, `${member.agent} reviews`).review({ discussion, member, draft }),
    onWaiting: (agents) => waitFor(`the review of ${list(agents)}`),
    onReply: (review) => {
      const { agent, verdict, comment } = review;
      soFar.reviews.push(review);
      log(
        verdict === 'accept'
          ? `${agent} accepts`
          : `${agent} ${verdict === 'amend' ? 'amends' : 'objects'}: ${headline(comment, 100)}`,
      );
    },
    onAbsent: (agent, reason) => log(`${agent} is absent: ${reason}`),
  });

  showDetails('Finished.');
  const considered = openObjections(discussion).map(({ id }) => id);
  return { number, draft, chairFailure, considered, reviews: replies, absent, usage: questioner.usage };
}

/** If no chair answers, the last draft is used again. In the first round, the proposal with the most weight is used. */
function fallbackDraft(discussion: Discussion): ChairDraft {
  const [heaviest] = discussion.drafts.toSorted(
    (a, b) => weightOf(discussion, b.agent) - weightOf(discussion, a.agent),
  );
  const { proposal, tasks } = discussion.rounds.at(-1)?.draft ?? heaviest ?? failWith('a round needs a draft');
  // An attendee's tasks have not been validated. If they are dropped, the whole request becomes one task.
  return {
    proposal,
    tasks: proposalProblems(discussion, tasks).length === 0 ? tasks : [],
    answers: [],
    converged: false,
  };
}
