// Gets the next step of a tool loop from whichever route answers, in the manner that its model can manage.
import type { AgentSettings } from '../../core/settings/settings.js';
import { CHARACTERS_PER_TOKEN, type Outcome } from '../../models/call.js';
import type { Completion, Image, ToolSpec } from '../../models/protocol.js';
import { route } from '../../models/router.js';
import { routesOfAgent } from '../../models/routes.js';
import type { ModelTarget } from '../../models/target.js';
import { loopInstructions } from '../../prompts/tool-loop.js';
import type { Turn } from '../adapter.js';
import { askModel } from './ask.js';
import type { Transcript } from './transcript.js';
import { callSchema, FINISH_TOOL } from './written-calls.js';

/** The rest of a model's context is for its reply. */
const SHARE_FOR_PROMPT = 0.75;
const KEPT_AFTER_OVERFLOW = 2 / 3;
const MAX_OVERFLOWS = 4;

export interface Step extends Pick<Completion, 'text' | 'calls' | 'native'> {
  route: string;
  cutOff: boolean;
}

export class Stepper {
  /** The routes whose models get their tools described in words, and answer in JSON. */
  readonly #inJson = new Set<string>();
  /** How often a route has found the messages too long. */
  readonly #overflows = new Map<string, number>();

  constructor(
    private readonly agent: AgentSettings,
    private readonly turn: Turn,
    private readonly known: { transcript: Transcript; tools: ToolSpec[]; files: string; images: Image[] },
  ) {}

  useJson(routeName: string): void {
    this.#inJson.add(routeName);
  }

  /** With `schema`, the step is the final reply, and has no tools. */
  next(schema?: object): Promise<Outcome<Step>> {
    const { routing } = this.turn;
    const routes = routesOfAgent(this.agent, routing.settings.models, routing.callClass);
    return route(routing, routes, (target) => {
      if ('agent' in target) throw new Error('A model agent has no routes through other agents.');
      if (target.provider.tools === 'json') this.useJson(target.route);
      return this.#ask(target, schema);
    });
  }

  async #ask(target: ModelTarget, schema: object | undefined): Promise<Outcome<Step>> {
    const name = target.route;
    const isNative = !schema && !this.#inJson.has(name);
    const outcome = await askModel(this.turn, target, this.#request(target, isNative, schema));
    const { failure } = outcome;
    if (!failure) return { value: { ...outcome.value, route: name, cutOff: false } };
    if (failure.kind === 'truncated' && !schema) return { value: { text: '', calls: [], route: name, cutOff: true } };

    const overflows = this.#overflows.get(name) ?? 0;
    // Some servers say with a 500 that they have no tools, or could not parse the model's call.
    const dislikesTools =
      isNative &&
      failure.status !== undefined &&
      ['failed', 'outage'].includes(failure.kind) &&
      /tool|function/i.test(failure.reason);
    if (failure.kind === 'overflow' && overflows < MAX_OVERFLOWS) this.#overflows.set(name, overflows + 1);
    else if (dislikesTools) this.useJson(name);
    else return outcome;
    return this.#ask(target, schema);
  }

  #request(
    { route: name, provider }: ModelTarget,
    isNative: boolean,
    schema: object | undefined,
  ): Parameters<typeof askModel>[2] {
    const { transcript, tools, files, images } = this.known;
    // A model that needs this help makes a tour of the team's tools instead of finishing.
    const written = [...tools.filter((tool) => !this.turn.tools.some(({ name }) => name === tool.name)), FINISH_TOOL];
    const summaries = written.map(({ parameters, ...tool }) => ({
      ...tool,
      arguments: Object.keys(parameters.properties ?? {}),
    }));
    const system = schema
      ? undefined
      : loopInstructions(files, this.turn.access !== 'read', isNative ? null : summaries);

    const fixed = (system?.length ?? 0) + (isNative ? JSON.stringify(tools).length : 0);
    const room = provider.context * SHARE_FOR_PROMPT * CHARACTERS_PER_TOKEN - fixed;
    const overflows = this.#overflows.get(name) ?? 0;
    const most = overflows === 0 ? room : Math.min(room, transcript.size()) * KEPT_AFTER_OVERFLOW ** overflows;
    const messages = transcript.messages(isNative ? name : null, most, images);
    return isNative ? { system, messages, tools } : { system, messages, schema: schema ?? callSchema(written) };
  }
}
