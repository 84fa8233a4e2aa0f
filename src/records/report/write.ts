import { posix } from 'node:path';
import { ONLY_TASK } from '../../core/ids.js';
import type { RunState } from '../../core/run/state.js';
import { bullets, clip, code, fenced, headline, list, paragraphs, printable, quoted } from '../../core/text.js';
import { candidateTable } from '../../core/views/candidate-table.js';
import { findingsOf, reportPath, viewOfRun, type MeetingView, type TaskView } from '../../core/views/run-view.js';
import { asJson, writeRecord } from '../../files/doc-folder.js';
import { translate } from '../../i18n/translate.js';
import { frontMatterOf, table } from '../markdown.js';
import { REPORT_LABELS, type ReportLabels } from './labels.js';
import { provenanceOf, provenancePath } from './provenance.js';
import { translatedView } from './translated-view.js';

/** Writes the permanent report of an ended run: one file for people, and one for programs. */
export async function writeReport(root: string, run: RunState): Promise<void> {
  await Promise.all([
    writeRecord(root, reportPath(run.context.run), `${printable(render(run))}\n`),
    writeRecord(root, provenancePath(run.context.run), asJson(provenanceOf(run))),
  ]);
}

function render(run: RunState): string {
  const { language } = run.context;
  const labels = REPORT_LABELS[language];
  const view = translatedView(viewOfRun(run), run);
  const { status, branch, submitted_at, ended_at, team, meetings, tasks, origin } = view;
  const milestones = view.stages.flatMap((stage) =>
    stage.milestone ? `[${stage.status === 'done' ? 'x' : ' '}] ${stage.milestone}` : [],
  );
  const findings = findingsOf(view);
  const open = findings.filter((finding) => finding.status === 'open');
  const link = ({ id, minutes }: MeetingView) =>
    minutes ? `[${id}](${posix.relative(posix.dirname(reportPath(view.run)), minutes)})` : id;

  return paragraphs(
    frontMatterOf({ run: view.run, status, branch, submitted_at, ended_at }),
    `# ${view.title}`,
    view.summary,
    view.summary && `## ${labels.run}`,
    view.follows && labels.follows(`[${view.follows}](${view.follows}.md)`),
    run.context.request !== view.title && run.context.request && quoted(clip(run.context.request, 4000)),
    origin && labels.askedBy(headline(origin.from), headline(origin.request)),
    labels.status(status, view.error, labels.cost(view.usage)),
    view.time && labels.time(view.time),
    view.time?.advice,
    bullets(view.notes),
    findingsSection(labels.openFindings, open, labels),
    run.team &&
      `## ${labels.team}\n\n${run.team.assignedBy === 'model' ? labels.byModel : labels.byRule(translate(run.team.note ?? '', language))}`,
    team.length > 0 &&
      table(
        labels.teamColumns,
        team.map(({ agent, role, weight, reason }) => [agent, role, String(weight), reason]),
      ),
    milestones.length > 0 && `## ${labels.milestones}\n\n${bullets(milestones)}`,
    meetings.length > 0 && `## ${labels.meetings}`,
    bullets(
      meetings.map((meeting) => `${link(meeting)}: ${labels.meeting(meeting.outcome ?? 'cancelled', meeting.rounds)}`),
    ),
    tasks.length > 0 &&
      `## ${labels.tasks}\n\n${table(
        labels.taskColumns,
        tasks.map((task) => taskRow(task, labels)),
      )}`,
    ...tasks
      .filter(({ candidates }) => candidates.length > 0)
      .map(({ id, candidates }) => {
        const { head, rows } = candidateTable(candidates, language);
        return `### ${labels.candidates(labels.taskName(id))}\n\n${table(head, rows)}`;
      }),
    ...tasks.filter(({ error, ref }) => error ?? ref).map((task) => unlandedWorkSection(task, labels)),
    findingsSection(labels.otherFindings, findings.slice(open.length), labels),
  );
}

function findingsSection(heading: string, findings: ReturnType<typeof findingsOf>, labels: ReportLabels): string {
  return paragraphs(
    findings.length > 0 && `## ${heading}`,
    ...findings.map((finding) =>
      paragraphs(
        `### ${headline(finding.title, 200)}`,
        labels.finding(finding, finding.task === ONLY_TASK ? null : finding.task),
        finding.evidence && quoted(finding.evidence),
        finding.command && fenced(finding.command),
        finding.status === 'open' && finding.output && fenced(finding.output),
      ),
    ),
  );
}

function taskRow({ id, status, agent, attempts, commit, title }: TaskView, labels: ReportLabels): string[] {
  return [
    labels.taskName(id),
    labels.taskStatus(status),
    agent ?? '',
    String(attempts),
    commit?.slice(0, 10) ?? '',
    title,
  ];
}

function unlandedWorkSection({ id, error, ref, withheld }: TaskView, labels: ReportLabels): string {
  return paragraphs(
    `### ${labels.taskName(id)}`,
    error && fenced(error),
    withheld.length > 0 && labels.withheld(list(withheld.map(code), 20)),
    ref && labels.kept(code(`git show ${ref}`)),
  );
}
