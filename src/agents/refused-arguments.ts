// Recognises that a program ended because it does not accept its arguments. No later attempt could go better.
import { stripVTControlCharacters } from 'node:util';
import type { AgentSettings } from '../core/settings/settings.js';
import { code, headline, list } from '../core/text.js';
import type { TurnFailure } from '../core/turns/failures.js';
import type { ProcessExit } from '../process/exit.js';
import { commandOf, kindOfAgent } from './kinds.js';
import { argumentsNotInUsage, complaintIn } from './usage-errors.js';

const MAX_CHARACTERS = 20_000;

/**
 * What a program prints before it begins its work. A tool that the agent runs may complain about arguments too, so
 * nothing counts as a refusal once the work has begun.
 */
export class StartupOutput {
  #text = '';
  #hasBegun = false;

  /** `args` are the arguments that Swarm adds to the agent's command. */
  constructor(
    private readonly agent: AgentSettings,
    private readonly args: readonly string[],
  ) {}

  get hasBegun(): boolean {
    return this.#hasBegun;
  }

  add(text: string, stream: 'stdout' | 'stderr'): void {
    // An agent CLI works in lines of JSON. Any other program may print anything as its reply.
    if (stream === 'stdout' && (this.agent.adapter === 'command' || /^\{/m.test(text))) this.#hasBegun = true;
    if (!this.#hasBegun) this.#text += text.slice(0, MAX_CHARACTERS - this.#text.length);
  }

  /** Returns null unless the program refused one of the arguments that it was started with. */
  refusal(exit: ProcessExit): TurnFailure | null {
    if (this.#hasBegun || exit.how !== 'exited' || exit.exitCode === 0) return null;
    const { agent, args } = this;
    const output = stripVTControlCharacters(this.#text);
    const own = commandOf(agent).slice(1);
    // A short flag such as the `-c` of `sh -c` is too likely to be the flag of a tool as well.
    const given = [...(agent.adapter === 'command' ? own.filter((arg) => arg.startsWith('--')) : own), ...args];
    const complaint = complaintIn(output, given);
    const refused = complaint ? [complaint.argument] : this.#notInUsage(output, own);
    if (!refused) return null;

    const what = refused.length > 0 ? list(refused.map(code)) : 'its arguments';
    const quote = complaint ? ` (${headline(complaint.line, 200)})` : '';
    const isOwn = refused.some((argument) => own.map(nameOf).includes(nameOf(argument)));
    return { kind: 'unusable', reason: `refuses ${what}${quote}: ${adviceFor(agent, isOwn)}`, output };
  }

  /** The command's own flags are suspected last, because they may belong to a launcher such as `npx`. */
  #notInUsage(output: string, own: readonly string[]): string[] | null {
    const added = this.args.length > 0 ? argumentsNotInUsage(output, this.args) : null;
    return added?.length === 0 ? argumentsNotInUsage(output, own) : added;
  }
}

function nameOf(argument: string): string {
  return argument.replace(/[ =].*/s, '');
}

function adviceFor(agent: AgentSettings, isOwnArgument: boolean): string {
  const { install, testedVersion } = kindOfAgent(agent);
  return isOwnArgument || !install || !testedVersion
    ? 'correct its `command` in .doc/swarm.yaml'
    : `it is too old or too new for Swarm; run ${code(`${install}@${testedVersion}`)} to get the tested version`;
}
