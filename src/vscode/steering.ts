// The commands that submit requests and control runs.
import { commands, window, type InputBoxOptions } from 'vscode';
import { ApiError } from '../api/index.js';
import { UserError } from '../core/errors.js';
import type { Need } from '../core/run/needs.js';
import { hasEnded } from '../core/run/state.js';
import { bullets, clip, code, fenced, paragraphs } from '../core/text.js';
import { chooseProject, chooseRun, orCancel } from './choose.js';
import { showText } from './documents.js';
import { asksQuestion, type Item } from './items.js';
import { t } from './language.js';
import type { Project } from './project.js';
import type { Projects } from './projects.js';
import { startService } from './start.js';

const MAX_SELECTION = 20_000;

/** Text that could not be sent, keyed by its prompt. The input box is prefilled with the text next time. */
const unsent = new Map<string, string>();

export async function submit(projects: Projects, item?: Item): Promise<void> {
  const project = await chooseProject(projects, item);
  await askAndSend({ title: t('Swarm: new request'), prompt: t('What should the team do?') }, (request) =>
    startRun(project, request, []),
  );
}

export async function submitSelection(projects: Projects): Promise<void> {
  const { document, selection } = window.activeTextEditor ?? {};
  const location = document && projects.locate(document.uri);
  if (!location || !selection || selection.isEmpty) {
    throw new UserError('Select some code in a file of the repository first.');
  }
  const { start, end } = selection;
  const lines = `${start.line + 1}-${end.character === 0 ? end.line : end.line + 1}`;
  const about = paragraphs(
    `This is about ${code(location.path)}, lines ${lines}:`,
    fenced(clip(document.getText(selection), MAX_SELECTION)),
  );
  await askAndSend(
    { title: `Swarm: ${location.path}:${lines}`, prompt: t('What should the team do with this code?') },
    (request) => startRun(location.project, paragraphs(request, about), [location.path]),
  );
}

export async function comment(projects: Projects, item?: Item): Promise<void> {
  const { project, run } = await chooseRun(projects, item, (each) => !hasEnded(each), 'No run is live.');
  await askAndSend({ title: `Swarm: ${run.title}`, prompt: t('What do you want to tell the team?') }, (content) =>
    item?.kind === 'meeting'
      ? project.api.commentOnMeeting({ meeting: item.meeting.id, content })
      : project.api.comment({ run: run.run, content }),
  );
}

/** Shows the run's question first. The decision applies to that question only. */
export async function decide(verdict: 'approve' | 'reject', projects: Projects, item?: Item): Promise<void> {
  const { project, run } = await chooseRun(projects, item, asksQuestion, 'No run is waiting for an answer.');
  const { needs } = await project.api.status({ run: run.run });
  if (!needs) throw new UserError(`Run ${run.run} has been answered already.`);
  await showText(`${run.run}/question.md`, describeNeed(needs));
  const prompt = t(`Add a reason if you like, and ${verdict} it.`);
  const reason = orCancel(
    await window.showInputBox({ title: `Swarm: ${t(verdict)} "${run.title}"`, prompt, ignoreFocusOut: true }),
  );
  await project.api[verdict]({ run: run.run, reason, need: needs.id });
}

export async function cancel(projects: Projects, item?: Item): Promise<void> {
  const { project, run } = await chooseRun(projects, item, (each) => !hasEnded(each), 'No run is live.');
  const detail = t('Its agents stop. Landed work stays, and other work is saved.');
  orCancel(await window.showWarningMessage(t(`Cancel "${run.title}"?`), { modal: true, detail }, t('Cancel the Run')));
  await project.api.cancel({ run: run.run });
}

export async function askAndSend(
  options: InputBoxOptions & { prompt: string },
  send: (text: string) => Promise<unknown>,
): Promise<void> {
  const text = orCancel(
    await window.showInputBox({ ...options, value: unsent.get(options.prompt), ignoreFocusOut: true }),
  );
  if (text.trim() === '') return;
  unsent.set(options.prompt, text);
  await send(text);
  unsent.delete(options.prompt);
}

async function startRun(project: Project, request: string, files: string[]): Promise<void> {
  if (!project.service) await startService(project);
  const send = () => project.api.submit({ request, files });
  await send().catch(async (error: unknown) => {
    // The settings have changed, and the service cannot ask the user to confirm them.
    if (!(error instanceof ApiError && error.status === 409)) throw error;
    await startService(project);
    await send();
  });
  await commands.executeCommand('swarm.runs.focus');
}

function describeNeed({ question, proposal, positions, plan, plan_file }: Need): string {
  const tasks = plan.map(({ id, prompt, files, after, checks }) => {
    const lists = Object.entries({ [t('Files')]: files, [t('After')]: after, [t('Checks')]: checks }).filter(
      ([, items]) => items.length > 0,
    );
    return paragraphs(
      `## ${id}`,
      prompt,
      bullets(lists.map(([name, items]) => `${name}: ${items.map(code).join(', ')}`)),
    );
  });
  return paragraphs(
    `# ${t(question)}`,
    proposal,
    bullets(
      positions.map(({ who, stance, comment: remark, evidence }) =>
        paragraphs(`${t(stance === 'for' ? `${who} is for it.` : `${who} is against it.`)} ${remark}`, evidence),
      ),
    ),
    ...tasks,
    plan_file &&
      t(`To change the plan, edit ${code(plan_file)} first. The run uses the file as it is when you approve.`),
  );
}
