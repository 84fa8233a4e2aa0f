// Turns a bare model into an agent: a bounded loop asks the model for a step and runs the step's tool calls.
import type { AgentSettings } from '../../core/settings/settings.js';
import { count, paragraphs } from '../../core/text.js';
import type { TurnFailure } from '../../core/turns/failures.js';
import type { TurnResult } from '../../core/turns/requests.js';
import { isTooDeep, TOO_DEEP } from '../../core/validation/nesting.js';
import { unknownName } from '../../core/validation/suggest.js';
import { argumentsOf, type ToolCall } from '../../models/protocol.js';
import { jsonObjectsIn, jsonSchemaOf } from '../../models/structured.js';
import { FINISH, NUDGES } from '../../prompts/tool-loop.js';
import type { Adapter, Turn } from '../adapter.js';
import { toolEvent } from '../events.js';
import { gitOutput, readingTools, writingTools } from '../tools/files.js';
import { shellTool } from '../tools/shell.js';
import type { Tool } from '../tools/tool.js';
import { loadImages } from './ask.js';
import { Stepper, type Step } from './stepper.js';
import { Transcript } from './transcript.js';
import { callWrittenIn } from './written-calls.js';

/** The limit on consecutive steps that make no progress: truncated, repeated, or with no successful call. */
const MAX_STALLED_STEPS = 5;
const FILE_LIST_CHARACTERS = 3000;
const MUTATING_TOOLS = ['edit', 'write', 'run'];

export const adapter: Adapter = {
  async run(agent, turn) {
    const seen = new Set<string>();
    const tools = [
      ...readingTools(turn, seen),
      ...(turn.access === 'read' ? [] : writingTools(turn, seen)),
      ...(turn.access === 'shell' ? [shellTool(turn)] : []),
      ...turn.tools,
    ];
    const [transcript, files, images] = await Promise.all([
      Transcript.open(turn.folders.sessions, turn.session?.id),
      gitOutput(turn, ['ls-files', '--cached', '--others', '--exclude-standard'], FILE_LIST_CHARACTERS),
      loadImages(turn),
    ]);
    const specs = tools.map(({ name, description, input }) => ({ name, description, parameters: jsonSchemaOf(input) }));
    turn.emit({ type: 'session', id: transcript.id });
    transcript.add({
      role: 'user',
      text: paragraphs(turn.prompt, turn.kind === 'work' && NUDGES.begin),
      isPrompt: true,
    });
    return new ToolLoop(
      agent,
      turn,
      tools,
      transcript,
      new Stepper(agent, turn, { transcript, tools: specs, files, images }),
    ).run();
  },
};

class ToolLoop {
  /** The calls that would give the same result again. */
  readonly #previousCalls = new Set<string>();
  #stalledSteps = 0;
  #wasReminded = false;

  constructor(
    private readonly agent: AgentSettings,
    private readonly turn: Turn,
    private readonly tools: Tool[],
    private readonly transcript: Transcript,
    private readonly stepper: Stepper,
  ) {}

  async run(): Promise<TurnResult> {
    const { steps } = this.agent;
    this.turn.mailbox?.open();
    for (let step = 0; step < steps && this.#stalledSteps < MAX_STALLED_STEPS; step++) {
      // After the last step, the model could no longer act on a message.
      const message = step < steps - 1 ? this.turn.mailbox?.take() : null;
      if (message) this.transcript.add({ role: 'user', text: message.text, isPrompt: false, isKept: true });
      const outcome = await this.stepper.next();
      if (outcome.failure) return unanswered(outcome.failure);
      message?.confirm();
      const reply = await this.#act(outcome.value);
      await this.transcript.save();
      if (reply !== null) return this.#conclude(reply);
    }
    if (this.turn.schema) return this.#conclude('');
    const reason =
      this.#stalledSteps < MAX_STALLED_STEPS
        ? `had not finished after ${count(steps, 'step')}`
        : 'stopped making progress';
    return { failure: { kind: 'failed', reason, output: '' }, reply: '' };
  }

  /** Returns the model's final reply, or null if the model has more to do. */
  async #act({ text, calls, native, route, cutOff }: Step): Promise<string | null> {
    const { transcript, turn } = this;
    if (cutOff) {
      // In a meeting, truncation means that the model wrote too much. Asking again with the schema constrains it.
      if (turn.schema) return '';
      return this.#nudge(NUDGES.cutOff);
    }
    const written = calls.length > 0 ? undefined : callWrittenIn(text, [...this.tools.map(({ name }) => name), FINISH]);
    if (isTooDeep(written?.input)) return this.#nudge(`Error: the tool call ${TOO_DEEP}.`);
    const requested = written ? [written] : calls;
    const [first] = requested;

    if (!first || first.name === FINISH) {
      const finalText = first ? argumentsOf(first).reply : text;
      const reply = typeof finalText === 'string' ? finalText : JSON.stringify(finalText ?? '');
      // Vendors refuse an empty message, and a call that has no result.
      const source = first || text.trim() === '' ? { route: null } : { route, native };
      transcript.add({ role: 'assistant', text: reply, calls: [], ...source });
      if (turn.kind !== 'work' || this.#wasReminded || (await gitOutput(turn, ['status', '--porcelain'], 100)) !== '') {
        return reply;
      }
      // The model may have described the work instead of doing it.
      this.#wasReminded = true;
      this.stepper.useJson(route);
      return this.#nudge(NUDGES.didNothing);
    }

    if (written) this.stepper.useJson(route);
    this.#stalledSteps++;
    const done = [];
    for (const call of requested) {
      done.push({ ...call, result: turn.signal.aborted ? 'Interrupted.' : await this.#call(call) });
    }
    transcript.add({ role: 'assistant', text, calls: done, native, route: written ? null : route });
    return null;
  }

  async #call({ name, input }: ToolCall): Promise<string> {
    const tool = this.tools.find((each) => each.name === name.toLowerCase());
    const signature = JSON.stringify([name, input]);
    this.turn.emit(toolEvent(name, input));
    if (!tool) {
      return `Error: ${unknownName(
        'tool',
        name,
        this.tools.map((each) => each.name),
      )}`;
    }
    const isRepeat = this.#previousCalls.has(signature);

    const { text, isError } = await tool.call(input);
    if (!isError && !isRepeat && MUTATING_TOOLS.includes(tool.name)) this.#previousCalls.clear();
    // The result of a team tool can change at any time, so calling it again is not a repeat.
    if (!this.turn.tools.includes(tool)) this.#previousCalls.add(signature);
    if (isError) return `Error: ${text}`;
    if (isRepeat) return `${text}\n${NUDGES.repeated}`;
    this.#stalledSteps = 0;

    return text;
  }

  #nudge(text: string): null {
    this.#stalledSteps++;
    this.transcript.add({ role: 'user', text, isPrompt: false });
    return null;
  }

  /**
   * Few servers can enforce a schema together with tools. If the reply ignores the schema, this asks once more without
   * tools.
   */
  async #conclude(reply: string): Promise<TurnResult> {
    const { schema } = this.turn;
    const required =
      schema && 'required' in schema && Array.isArray(schema.required) ? (schema.required as string[]) : [];
    if (!schema || jsonObjectsIn(reply).some((object) => required.every((key) => key in object))) {
      return { failure: null, reply };
    }
    this.transcript.add({ role: 'user', text: NUDGES.answerNow, isPrompt: false });
    const outcome = await this.stepper.next(schema);
    return outcome.failure ? unanswered(outcome.failure) : { failure: null, reply: outcome.value.text };
  }
}

function unanswered(failure: TurnFailure): TurnResult {
  return { failure: { ...failure, reason: `got no answer: ${failure.reason}` }, reply: '' };
}
