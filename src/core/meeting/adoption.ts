// The chair adopts a proposal, and gives only what differs. This builds the whole draft from such a reply.
import type { Problem } from '../errors.js';
import { idsOf } from '../ids.js';
import { proposalProblems } from '../plan/problems.js';
import { planTask, type PlanTask } from '../plan/schema.js';
import { paragraphs } from '../text.js';
import type { Discussion } from '../turns/requests.js';
import { unknownName } from '../validation/suggest.js';
import type { ChairDraft, ChairReply, Draft } from './replies.js';

/** What the chair can adopt, in the order of its numbers: the attendees' proposals, and then the last round's draft. */
export function adoptable({ drafts, rounds }: Discussion): (Draft & { soleAuthor?: string })[] {
  // Sorted by text, so that their order does not follow the list of owners.
  const proposals = drafts
    .toSorted((a, b) => (a.proposal < b.proposal ? -1 : 1))
    .map(({ proposal, tasks, agent }) => ({
      proposal,
      tasks: tasks.map((task) => ({ ...task, agent: null })),
      soleAuthor: agent,
    }));
  return [...proposals, ...rounds.slice(-1).map(({ draft }) => draft)];
}

export function chairProblems(discussion: Discussion, reply: ChairReply): Problem[] {
  const options = adoptable(discussion);
  const base = baseOf(discussion, reply);
  if (typeof reply.base === 'number' && !base) {
    return [{ path: ['base'], message: `expected a number from 1 to ${options.length}` }];
  }
  const known = idsOf(base?.tasks ?? []);
  const problems = [
    ...reply.tasks.flatMap(({ id, prompt }, index) =>
      prompt || known.includes(id)
        ? []
        : { path: ['tasks', index, 'prompt'], message: 'is missing; a new task needs one' },
    ),
    ...reply.drop.flatMap((id, index) =>
      !base || known.includes(id) ? [] : { path: ['drop', index], message: unknownName('task', id, known) },
    ),
  ];
  return problems.length > 0 ? problems : proposalProblems(discussion, wholeDraft(discussion, reply, null).tasks);
}

/** `chair` is the agent that chaired, or null if a model did. */
export function wholeDraft(discussion: Discussion, reply: ChairReply, chair: string | null): ChairDraft {
  const { answers, converged, drop } = reply;
  const base = baseOf(discussion, reply);
  const kept = base?.tasks.filter(({ id }) => !drop.includes(id)) ?? [];
  const added = reply.tasks.filter(({ id }) => !idsOf(base?.tasks ?? []).includes(id));
  const tasks = [
    ...kept.map((task) =>
      withChanges(
        task,
        reply.tasks.find(({ id }) => id === task.id),
      ),
    ),
    ...added.map((task) => withChanges(planTask({ id: task.id, prompt: '' }), task)),
  ];
  const changes = base && reply.proposal && `Changes to this, which take precedence:\n${reply.proposal}`;
  const proposal = base ? paragraphs(base.proposal, changes) : reply.proposal;

  const withoutOwners = (plan: readonly PlanTask[]) => JSON.stringify(plan.map((task) => ({ ...task, agent: null })));
  const isUnchanged = base && !changes && withoutOwners(tasks) === withoutOwners(base.tasks);
  const [first, ...others] = discussion.drafts;
  const author = base ? base.soleAuthor : others.length === 0 ? first?.agent : undefined;
  return { proposal, tasks, answers, converged, soleAuthor: isUnchanged || author === chair ? author : undefined };
}

function baseOf(discussion: Discussion, { base }: ChairReply): ReturnType<typeof adoptable>[number] | undefined {
  return typeof base === 'number' ? adoptable(discussion)[base - 1] : undefined;
}

function withChanges(task: PlanTask, changes: ChairReply['tasks'][number] | undefined): PlanTask {
  return {
    ...task,
    ...Object.fromEntries(Object.entries(changes ?? {}).filter(([, value]) => (value ?? null) !== null)),
  };
}

/** A review by one agent has no proposals to merge. Its draft needs no chair, unless it is invalid or a person has spoken. */
export function loneReviewersDraft(discussion: Discussion): ChairDraft | null {
  const { kind, context, attendees, drafts, rounds, comments } = discussion;
  const [draft] = drafts;
  const isAlone = kind === 'review' && context.limits.reviewers === 1 && attendees.length === 1;
  if (!draft || !isAlone || rounds.length + comments.length > 0) return null;
  const { proposal, tasks, agent } = draft;
  if (proposalProblems(discussion, tasks).length > 0) return null;
  return { proposal, tasks, answers: [], converged: true, soleAuthor: agent };
}
