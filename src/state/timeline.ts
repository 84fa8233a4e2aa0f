// When each task and meeting of a run went from one phase to the next.
import { parseJson } from '../core/json.js';
import type { StatusOf } from '../core/messages/status-query.js';
import { markSchema, phaseOfTask, type Mark } from '../core/run/timeline.js';
import { appendLines, readForwards } from '../files/json-lines.js';
import type { StateFolder } from './state-folder.js';

const pathOf = (state: StateFolder, run: string) => state.file('runs', run, 'timeline.jsonl');

export class Timekeeper {
  /** By workflow, for as long as it runs. */
  readonly #latest = new Map<string, string>();

  constructor(private readonly state: StateFolder) {}

  noteTask(workflow: string, report: StatusOf['task']): void {
    const phase = phaseOfTask(report);
    const { agent } = report.progress;
    const agents = agent !== null && (phase === 'work' || phase === 'landing') ? [agent] : [];
    this.#note(report.run, { workflow, subject: report.task, phase, agents });
  }

  noteMeeting(workflow: string, { run, summary, arrived, guests, waitingFor, need }: StatusOf['meeting']): void {
    const agents = arrived.filter((name) => !guests.includes(name));
    const isInSession = waitingFor !== null && !need && agents.length > 0;
    this.#note(run, { workflow, subject: summary.id, phase: isInSession ? 'meeting' : null, agents });
  }

  #note(run: string, mark: Omit<Mark, 'at'>): void {
    const text = JSON.stringify(mark);
    if (this.#latest.get(mark.workflow) === text) return;
    if (mark.phase === null) this.#latest.delete(mark.workflow);
    else this.#latest.set(mark.workflow, text);
    appendLines(pathOf(this.state, run), [JSON.stringify({ at: Date.now(), ...mark })]);
  }
}

export async function readMarks(state: StateFolder, run: string): Promise<Mark[]> {
  const marks: Mark[] = [];
  await readForwards(pathOf(state, run), 0, (line) => {
    const mark = parseJson(markSchema, line.toString());
    if (mark) marks.push(mark);
  });
  return marks;
}
