// Gets the next step of a tool loop from the first route that answers, with native tool calls or with JSON in text.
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

/** The share of a model's context window that the prompt may use. The remainder is for the reply. */
const SHARE_FOR_PROMPT = 0.75;
const KEPT_AFTER_OVERFLOW = 2 / 3;
const MAX_OVERFLOWS = 4;
const ABOUT_REASONING = /signature|encrypted.content|reasoning.content|'reasoning'|thinking/i;

export interface Step extends Pick<Completion, 'text' | 'calls' | 'native'> {
  route: string;
  cutOff: boolean;
}

export class Stepper {
  /** The routes whose models get the tools described in the prompt, and write their calls as JSON. */
  readonly #jsonRoutes = new Set<string>();
  /** How many times each route has rejected the messages as too long. */
  readonly #overflows = new Map<string, number>();
  /** The routes that have refused their own earlier reasoning. */
  readonly #reasoningRefusals = new Set<string>();

  constructor(
    private readonly agent: AgentSettings,
    private readonly turn: Turn,
    private readonly inputs: { transcript: Transcript; tools: ToolSpec[]; files: string; images: Image[] },
  ) {}

  useJson(routeName: string): void {
    this.#jsonRoutes.add(routeName);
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
    const isNative = !schema && !this.#jsonRoutes.has(name);
    const outcome = await askModel(this.turn, target, this.#request(target, isNative, schema));
    const { failure } = outcome;
    if (!failure) return { value: { ...outcome.value, route: name, cutOff: false } };
    if (failure.kind === 'truncated' && !schema) return { value: { text: '', calls: [], route: name, cutOff: true } };

    const overflows = this.#overflows.get(name) ?? 0;
    // Some servers return a 500 when they do not support tools, or could not parse the model's call.
    const rejectsTools =
      isNative &&
      failure.status !== undefined &&
      ['failed', 'outage'].includes(failure.kind) &&
      /tool|function/i.test(failure.reason);
    // For example, a vendor cannot read reasoning that it has encrypted for another account.
    const rejectsReasoning =
      isNative &&
      failure.kind === 'failed' &&
      ABOUT_REASONING.test(failure.reason) &&
      this.inputs.transcript.hasRepliesOf(name);
    if (failure.kind === 'overflow' && overflows < MAX_OVERFLOWS) this.#overflows.set(name, overflows + 1);
    else if (rejectsReasoning && !this.#reasoningRefusals.has(name)) {
      this.#reasoningRefusals.add(name);
      this.inputs.transcript.sendAsText(name);
    } else if (rejectsTools || rejectsReasoning) this.useJson(name);
    else return outcome;
    return this.#ask(target, schema);
  }

  #request(
    { route: name, provider }: ModelTarget,
    isNative: boolean,
    schema: object | undefined,
  ): Parameters<typeof askModel>[2] {
    const { transcript, tools, files, images } = this.inputs;
    // Leave out the team's tools: a model that needs JSON mode tries each of them instead of finishing.
    const jsonTools = [...tools.filter((tool) => !this.turn.tools.some(({ name }) => name === tool.name)), FINISH_TOOL];
    const summaries = jsonTools.map(({ parameters, ...tool }) => ({
      ...tool,
      arguments: Object.keys(parameters.properties ?? {}),
    }));
    const system = schema
      ? undefined
      : loopInstructions(files, this.turn.access !== 'read', isNative ? null : summaries);

    const fixed = (system?.length ?? 0) + (isNative ? JSON.stringify(tools).length : 0);
    const room = provider.context * SHARE_FOR_PROMPT * CHARACTERS_PER_TOKEN - fixed;
    const overflows = this.#overflows.get(name) ?? 0;
    const maxCharacters = overflows === 0 ? room : Math.min(room, transcript.size()) * KEPT_AFTER_OVERFLOW ** overflows;
    const messages = transcript.messages(isNative ? name : null, maxCharacters, images);
    return isNative ? { system, messages, tools } : { system, messages, schema: schema ?? callSchema(jsonTools) };
  }
}
