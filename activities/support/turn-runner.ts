import type { Adapter } from '../../src/agents/adapter.js';
import { kindOfAgent } from '../../src/agents/kinds.js';
import { singleCall } from '../../src/agents/model/ask.js';
import { accessIn, runTurn, textOf, type TurnRequest } from '../../src/agents/turn.js';
import { UserError } from '../../src/core/errors.js';
import type { RunContext } from '../../src/core/run/context.js';
import { idOnHost } from '../../src/core/scheduling/hosts.js';
import { agentSettings, type AgentSettings, type Settings } from '../../src/core/settings/settings.js';
import { classOfCall } from '../../src/core/turns/call-classes.js';
import type { TurnKind } from '../../src/core/turns/kind.js';
import type { TurnOutcome } from '../../src/core/turns/requests.js';
import type { Worktree } from '../../src/git/worktree/worktree.js';
import { describeCall, type Routing } from '../../src/models/router.js';
import { Secrets } from '../../src/models/secrets.js';
import type { ModelTarget } from '../../src/models/target.js';
import { attachmentPath } from '../../src/state/attachments.js';
import { saveQuota } from '../../src/state/quotas.js';
import { RunLog } from '../../src/state/run-log.js';
import { TurnCache } from '../../src/state/turn-cache.js';
import type { Dependencies } from '../dependencies.js';
import { refuseUnconfirmed } from './agent-settings.js';
import { BudgetTracker } from './budget-tracker.js';
import { activityKey } from './in-flight.js';
import { throwIfOutOfSpace, waitForDiskSpace } from './retry-policy.js';
import { inSandbox } from './worktree-sandbox.js';

export interface TurnSpec extends Pick<
  TurnRequest,
  | 'kind'
  | 'prompt'
  | 'followUp'
  | 'schema'
  | 'session'
  | 'facts'
  | 'signal'
  | 'tools'
  | 'env'
  | 'mayRun'
  | 'onSteerable'
> {
  /** The name under which the turn's output is logged. */
  source: string;
  /** Absent for a single call to a model, which starts no program. */
  worktree?: Worktree;
  /** The text of the turn's task, which decides the class of its model calls. */
  about?: string;
  onProgress?: (soFar: Pick<TurnOutcome, 'usage' | 'session'>) => void;
}

/** Runs the turns of one run. Each turn is written to the run's log and charged to its budget. */
export class TurnRunner {
  readonly settings: Settings;
  readonly #log: RunLog;

  constructor(
    private readonly dependencies: Dependencies,
    private readonly context: RunContext,
  ) {
    this.settings = { ...dependencies.settingsOf(context.run), limits: context.limits };
    this.#log = new RunLog(dependencies.state, context.run);
  }

  runAgent(id: string, spec: TurnSpec & { worktree: Worktree }): Promise<TurnOutcome> {
    return this.#runCached({ ...this.#agent(id), id }, spec);
  }

  keepsConversations(id: string): boolean {
    return kindOfAgent(this.#agent(id)).keepsConversations ?? false;
  }

  /** What the agent may do in a task. */
  accessOf(id: string): Settings['permissions'] {
    return this.#agent(id).permissions ?? this.settings.permissions;
  }

  runModel(target: ModelTarget, spec: TurnSpec): Promise<TurnOutcome> {
    return this.#runCached(agentSettings({ id: 'model', adapter: 'model' }), spec, singleCall(target));
  }

  routing({
    kind,
    source,
    about,
    signal,
  }: {
    kind: TurnKind;
    source: string;
    about?: string;
    signal: AbortSignal;
  }): Routing {
    return {
      settings: this.settings,
      health: this.dependencies.health,
      callClass: classOfCall(this.context, kind, about),
      signal,
      onCall: (call) => this.#log.call(source, describeCall(call), call),
    };
  }

  #agent(id: string): AgentSettings {
    const { host } = this.dependencies;
    const agent = this.settings.agents.find((each) => [each.id, idOnHost(each.id, host)].includes(id));
    if (!agent) throw new UserError(`${id} is not an agent of this machine`);
    return agent;
  }

  /** A question that was answered before a crash is not asked again. A work turn caches its own result and files. */
  async #runCached(agent: AgentSettings, spec: TurnSpec, adapter?: Adapter): Promise<TurnOutcome> {
    if (spec.kind === 'work' || spec.kind === 'answer') return this.#run(agent, spec, adapter);
    const cache = new TurnCache(this.dependencies.state, this.context.run, activityKey());
    const question = `${spec.source}\n${spec.prompt}`;
    const cached = cache.get(question) as TurnOutcome | undefined;
    if (cached) return cached;
    await waitForDiskSpace(this.dependencies.state, spec.signal);
    const outcome = await this.#run(agent, spec, adapter);
    if (!outcome.failure) await cache.set(question, outcome);
    else if (!spec.signal.aborted) throwIfOutOfSpace(this.dependencies.state);
    return outcome;
  }

  async #run(agent: AgentSettings, spec: TurnSpec, adapter?: Adapter): Promise<TurnOutcome> {
    const { state, repository, supervisor, temporal, ports } = this.dependencies;
    const { context, settings } = this;
    const refusal =
      spec.worktree &&
      refuseUnconfirmed(this.dependencies, agent, { ...spec, worktree: spec.worktree, run: context.run });
    if (refusal) return refusal;
    const secrets = new Secrets(settings);
    const budget = new BudgetTracker(temporal, context, {
      task: spec.facts.task ?? null,
      agent: adapter ? null : agent.id,
    });
    const ownId = adapter ? agent.id : this.#agent(agent.id).id;
    const output = this.#log.output(spec.source, secrets.redact);
    const request: TurnRequest = {
      ...spec,
      cwd: spec.worktree?.path ?? state.path,
      images: context.attachments.map(({ file, mediaType }) => ({
        path: attachmentPath(state, context.run, file),
        mediaType,
      })),
      folders: { repository: repository.root, sessions: state.file('runs', context.run, 'sessions') },
      routing: this.routing(spec),
      budgetReached: () => budget.limitReached(spec.signal),
      // Only `status` shows the quota, so a failure to save it must not cost the turn.
      onQuota: (windows) => void saveQuota(state, ownId, windows).catch(() => undefined),
      onEvent(event, soFar) {
        if (event.type === 'output' || event.type === 'tool') output.write(textOf(event));
        budget.usage = soFar.usage;
        spec.onProgress?.(soFar);
      },
    };
    try {
      const run = (more: Partial<TurnRequest>) =>
        runTurn({ supervisor, settings, secrets }, agent, { ...request, ...more }, adapter);
      if (!spec.worktree) return await run({});
      const use = {
        runs: [context.run],
        isRequired: context.sandbox,
        turn: { agent, access: accessIn(spec, agent, settings) },
      };
      return await inSandbox(this.dependencies, spec.worktree, use, (sandbox) =>
        ports.use((port) => run({ env: { ...request.env, ...port }, sandbox })),
      );
    } finally {
      output.close();
      // A failure to report the usage must not lose the turn's work.
      await budget.report().catch(() => undefined);
    }
  }
}
