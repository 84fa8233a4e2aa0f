import type { InputOf, OutputOf, RouteName } from '../api/routes.js';
import { withoutEnvironment } from '../client/control/takeover.js';
import type { SwarmClient } from '../client/index.js';
import { withOverview } from '../client/query/overview.js';
import type { LiveFeed } from '../service/live-feed.js';

export type Handlers = { [Name in RouteName]: (input: InputOf<Name>) => Promise<OutputOf<Name>> };

/** The handler of each route. All rules are in SwarmClient. */
export function handlersFor(client: SwarmClient, feed: LiveFeed): Handlers {
  const { details } = client;
  const started = async (run: Promise<string>) => client.status(await run);
  return {
    request: (options) => client.request(options),
    submit: ({
      approve_plan: approvePlan,
      best_of: bestOf,
      despite_failing_checks: despiteFailingChecks,
      attach,
      priority,
      ...options
    }) =>
      started(
        client.submit({
          ...options,
          approvePlan,
          bestOf,
          despiteFailingChecks,
          priority: priority === 'normal' ? 'medium' : priority,
          attach: attach?.map((image) => Buffer.from(image, 'base64')),
        }),
      ),
    meet: (options) => started(client.meet(options)),

    runs: async () => ({ runs: await client.runs(), ...(await client.overview()) }),
    status: async ({ run }) => withOverview(await client.status(run), await client.overview()),
    run: ({ run }) => details.run(run),
    task: ({ run, task }) => details.task(run, task),
    meeting: ({ run, meeting }) => details.meeting(run, meeting),
    minutes: ({ run, meeting }) => details.minutes(run, meeting),
    report: ({ run }) => details.report(run),
    timeline: async ({ run }) => ({ spans: await details.timeline(run) }),
    log: ({ run, ...query }) => details.log(run, query),
    diff: (options) => client.diff(options),

    comment: ({ run, content, ...options }) => client.comment(run, content, options),
    approve: ({ run, reason, ...options }) => client.approve(run, reason, options),
    reject: ({ run, reason, ...options }) => client.reject(run, reason, options),
    answer: ({ run, content, ...options }) => client.answer(run, content, options),
    revise: ({ run, content = '', despite_failing_checks: despiteFailingChecks, ...options }) =>
      started(client.revise(run, content, { ...options, despiteFailingChecks })),
    takeOver: async ({ run, ...options }) => withoutEnvironment(await client.takeOver(run, options)),
    handBack: ({ run, task }) => client.handBack(run, { task }),
    pause: ({ run }) => client.pause(run),
    resume: ({ run, budget }) => client.resume(run, { budget }),
    cancel: ({ run }) => client.cancel(run),
    retry: ({ run, despite_failing_checks: despiteFailingChecks }) =>
      started(client.retry(run, { despiteFailingChecks })),
    revert: ({ run, checks }) => started(client.revert(run, { checks })),
    apply: (options) => client.apply(options),
    previewApply: (options) => client.previewApply(options),
    discard: ({ run }) => client.discard(run),

    commentOnMeeting: ({ meeting, content, ...options }) => client.commentOnMeeting(meeting, content, options),
    arrive: ({ meeting, guest }) => client.arrive(meeting, { guest }),

    branchDiff: (options) => client.diff(options),
    applyBranch: (options) => client.apply(options),
    team: () => details.team(),
    project: () => details.project(),
    signInLink: async () => ({ link: await client.signInLink() }),
    events: ({ since = 0 }) => feed.eventsAfter(since),
  };
}
