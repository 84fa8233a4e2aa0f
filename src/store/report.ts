import { join, posix } from 'node:path';
import { stringify } from 'yaml';
import type { RunState } from '../core/run.js';
import { bullets, clip, code, count, fenced, list, paragraphs, printable, quoted } from '../core/text.js';
import { describeUsage } from '../core/usage.js';
import { reportPath, viewOfRun, type TaskView } from '../core/views.js';
import { table } from './markdown.js';
import { writeWhole } from './text-file.js';

/** The lasting account of a run that has ended. */
export function writeReport(root: string, run: RunState): Promise<void> {
  const view = viewOfRun(run);
  const { status, branch, submitted_at, ended_at, team, meetings, tasks } = view;
  const path = reportPath(view.run);
  const text = paragraphs(
    `---\n${stringify({ run: view.run, status, branch, submitted_at, ended_at, format_version: 1 })}---`,
    `# ${view.title}`,
    run.context.request !== view.title && run.context.request && quoted(clip(run.context.request, 4000)),
    `Status: ${status}${view.error ? `, because ${view.error}` : ''}. Cost: ${describeUsage(view.usage)}.`,
    bullets(view.notes),
    run.team &&
      `## Team\n\nRoles were assigned by ${run.team.assignedBy === 'model' ? 'a model' : `rule: ${run.team.note ?? ''}`}.`,
    team.length > 0 &&
      table(
        ['Agent', 'Role', 'Weight', 'Reason'],
        team.map(({ agent, role, weight, reason }) => [agent, role, String(weight), reason]),
      ),
    meetings.length > 0 && '## Meetings',
    bullets(
      meetings.map(({ id, outcome, rounds, minutes }) => {
        const name = minutes ? `[${id}](${posix.relative(posix.dirname(path), minutes)})` : id;
        return `${name}: ${outcome ?? 'cancelled'}, ${count(rounds, 'round')}`;
      }),
    ),
    tasks.length > 0 &&
      `## Tasks\n\n${table(['Task', 'Status', 'Agent', 'Attempts', 'Commit', 'What'], tasks.map(taskRow))}`,
    ...tasks.filter(({ error, ref }) => error ?? ref).map(whatDidNotLand),
  );
  return writeWhole(join(root, path), `${printable(text)}\n`);
}

function taskRow({ id, status, agent, attempts, commit, title }: TaskView): string[] {
  return [id, status, agent ?? '', String(attempts), commit?.slice(0, 10) ?? '', title];
}

function whatDidNotLand({ id, error, ref, withheld }: TaskView): string {
  return paragraphs(
    `### ${id}`,
    error && fenced(error),
    withheld.length > 0 && `Changes to protected paths were left out: ${list(withheld.map(code), 20)}.`,
    ref && `Its work is kept: ${code(`git show ${ref}`)}`,
  );
}
