import { workflowId } from '../src/core/ids.js';
import { openObjections, quorumOf, weightOf } from '../src/core/meeting/consensus.js';
import type { Round } from '../src/core/meeting/record.js';
import type { ChairDraft } from '../src/core/meeting/replies.js';
import type { StatusOf } from '../src/core/messages/status-query.js';
import { proposalProblems } from '../src/core/plan/problems.js';
import { headline, list } from '../src/core/text.js';
import type { Discussion } from '../src/core/turns/requests.js';
import { onHostOf, whereModelsAre } from './support/activities.js';
import { requireSigned, stopWith } from './support/failures.js';
import { Mailbox } from './support/mailbox.js';
import { Asker } from './support/questioner.js';
import { Claims } from './support/slot-client.js';
import { answerStatus, note, showDetails } from './support/status.js';

/** One round of a meeting: the chair writes a draft, and the attendees review it in parallel. */
export async function consensusRoundWorkflow(discussion: Discussion): Promise<Round> {
  requireSigned(discussion, ({ id, context, rounds }) =>
    workflowId.round(workflowId.meeting(context.project, context.run, id), rounds.length + 1),
  );
  const { context, name } = discussion;
  const number = discussion.rounds.length + 1;
  const say = (text: string) => note(context.run, name, `round ${number}: ${text}`);
  let waitingFor: string | null = null;
  const waitFor = (what: string) => {
    waitingFor = what;
    showDetails(`Waiting for ${what}.`);
  };
  const mailbox = new Mailbox();
  const asker = new Asker(context, new Claims(context, mailbox), name);
  const soFar: Pick<StatusOf['round'], 'draft' | 'reviews'> = { draft: null, reviews: [] };
  answerStatus('round', () => ({ waitingFor, usage: asker.usage, ...soFar }));

  waitFor("the chair's draft");
  const chaired = await asker.askModel(() => whereModelsAre(context, `Chair round ${number}`).chair(discussion));
  const draft = (soFar.draft = chaired.reply ?? standInDraft(discussion));
  const chairFailure = chaired.reply ? null : chaired.reason;
  say(
    chairFailure === null
      ? `the chair proposes: ${headline(draft.proposal, 100)}`
      : `no chair answered: ${chairFailure}`,
  );

  const present = discussion.attendees.filter((member) =>
    discussion.drafts.some(({ agent }) => agent === member.agent),
  );
  const { replies, absent } = await asker.askEach(present, {
    quorum: (absences) => quorumOf(discussion, context.rules, absences),
    ask: (member) => onHostOf(context, member.agent, `${member.agent} reviews`).review({ discussion, member, draft }),
    onWaiting: (agents) => waitFor(`the review of ${list(agents)}`),
    onReply: (review) => {
      const { agent, verdict, comment } = review;
      soFar.reviews.push(review);
      say(`${agent} ${verdict}s${verdict === 'accept' ? '' : `: ${headline(comment, 100)}`}`);
    },
    onAbsent: (agent, reason) => say(`${agent} is absent: ${reason}`),
  });

  showDetails('Finished.');
  const considered = openObjections(discussion).map(({ id }) => id);
  return { number, draft, chairFailure, considered, reviews: replies, absent, usage: asker.usage };
}

/** With no chair, the last draft stands; in the first round that is the proposal with the most weight behind it. */
function standInDraft(discussion: Discussion): ChairDraft {
  const [weightiest] = discussion.drafts.toSorted(
    (a, b) => weightOf(discussion, b.agent) - weightOf(discussion, a.agent),
  );
  const { proposal, tasks } = discussion.rounds.at(-1)?.draft ?? weightiest ?? stopWith('a round needs a draft');
  // Nobody has checked an attendee's tasks. Without any, the whole request becomes one.
  return {
    proposal,
    tasks: proposalProblems(discussion, tasks).length === 0 ? tasks : [],
    answers: [],
    converged: false,
  };
}
