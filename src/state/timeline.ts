// When each task and meeting of a run went from one phase to the next.
import { parseJson } from '../core/json.js';
import type { StatusOf } from '../core/messages/status-query.js';
import { phaseChangeSchema, phaseOfTask, type PhaseChange } from '../core/run/timeline.js';
import { appendLines, readForwards } from '../files/json-lines.js';
import type { StateFolder } from './state-folder.js';

const pathOf = (state: StateFolder, run: string) => state.file('runs', run, 'timeline.jsonl');

export class TimelineWriter {
  /** The latest phase change of each running workflow, by workflow id. */
  readonly #latest = new Map<string, string>();

  constructor(private readonly state: StateFolder) {}

  recordTask(workflow: string, report: StatusOf['task']): void {
    const phase = phaseOfTask(report);
    const agent = report.verifier ?? report.progress.agent;
    const agents = agent !== null && (phase === 'work' || phase === 'landing') ? [agent] : [];
    this.#record(report.run, { workflow, subject: report.task, phase, agents });
  }

  recordMeeting(workflow: string, { run, summary, arrived, guests, waitingFor, need }: StatusOf['meeting']): void {
    const agents = arrived.filter((name) => !guests.includes(name));
    const isInSession = waitingFor !== null && !need && agents.length > 0;
    this.#record(run, { workflow, subject: summary.id, phase: isInSession ? 'meeting' : null, agents });
  }

  #record(run: string, change: Omit<PhaseChange, 'at'>): void {
    const text = JSON.stringify(change);
    if (this.#latest.get(change.workflow) === text) return;
    if (change.phase === null) this.#latest.delete(change.workflow);
    else this.#latest.set(change.workflow, text);
    appendLines(pathOf(this.state, run), [JSON.stringify({ at: Date.now(), ...change })]);
  }
}

export async function readPhaseChanges(state: StateFolder, run: string): Promise<PhaseChange[]> {
  const changes: PhaseChange[] = [];
  await readForwards(pathOf(state, run), 0, (line) => {
    const change = parseJson(phaseChangeSchema, line.toString());
    if (change) changes.push(change);
  });
  return changes;
}
