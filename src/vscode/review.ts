// The commands that read a run's result, ask for changes, and take or drop the work.
import { commands, window, workspace } from 'vscode';
import { UserError } from '../core/errors.js';
import { hasEnded } from '../core/run/state.js';
import { count, list } from '../core/text.js';
import type { RunSummary } from '../core/views/run-schemas.js';
import { chooseRun, chooseTask, orCancel } from './choose.js';
import { showText } from './documents.js';
import { mayBeRevised, type Item } from './items.js';
import { t } from './language.js';
import { withoutLinks } from './notifications.js';
import type { Projects } from './projects.js';
import { askAndSend } from './steering.js';

const awaitsReview = (run: RunSummary) => hasEnded(run) && run.delivery === 'pending';

export async function openSummary(projects: Projects, item?: Item): Promise<void> {
  const { project, run } = await chooseRun(projects, item, hasEnded, 'No run has ended yet.');
  const { summary } = await project.api.status({ run: run.run });
  await showText(`${run.run}/summary.md`, `# ${run.title}\n\n${summary ?? ''}\n`);
}

export async function answer(projects: Projects, item?: Item): Promise<void> {
  const asks = ({ needs }: RunSummary) => needs?.kind === 'question';
  const { project, run } = await chooseRun(projects, item, asks, 'No agent is waiting for an answer.');
  const { needs } = await project.api.status({ run: run.run });
  if (needs?.kind !== 'question') throw new UserError('No agent is waiting for an answer.');
  await askAndSend({ title: `Swarm: ${run.title}`, prompt: withoutLinks(needs.question) }, (content) =>
    project.api.answer({ run: run.run, content, need: needs.id }),
  );
}

export async function revise(projects: Projects, item?: Item): Promise<void> {
  const { project, run } = await chooseRun(projects, item, mayBeRevised, 'No run has ended yet.');
  await askAndSend({ title: `Swarm: ${run.title}`, prompt: t('What should be different?') }, (content) =>
    project.api.revise({ run: run.run, content }),
  );
  await commands.executeCommand('swarm.runs.focus');
}

export async function apply(projects: Projects, item?: Item): Promise<void> {
  const { project, run } = await chooseRun(projects, item, awaitsReview, 'No run awaits review.');
  const { into, runs, files } = await project.api.previewApply({ run: run.run });
  const others = runs.filter((other) => other.run !== run.run).map(({ title }) => `"${title}"`);
  const [alone, all] = [t('Apply This Run'), t('Apply All')];
  const detail = t(
    others.length > 0 ? `These runs wait on the same branch: ${list(others)}.` : `It changes ${list(files, 10)}.`,
  );
  const choice = orCancel(
    await window.showInformationMessage(
      t(`Merge "${run.title}" into ${into}?`),
      { modal: true, detail },
      ...(others.length > 0 ? [alone, all] : [alone]),
    ),
  );
  const { commits } = await project.api.apply({ run: run.run, only: choice === alone });
  void window.showInformationMessage(withoutLinks(t(`Merged ${count(commits, 'commit')} into ${into}.`)));
}

export async function discard(projects: Projects, item?: Item): Promise<void> {
  const { project, run } = await chooseRun(projects, item, awaitsReview, 'No run awaits review.');
  const detail = t('Its work leaves the team branch, and stays on a git ref.');
  orCancel(await window.showWarningMessage(t(`Discard "${run.title}"?`), { modal: true, detail }, t('Discard')));
  await project.api.discard({ run: run.run });
}

/** The CLI is the terminal's own program, so closing the terminal gives the task back to its agent. */
export async function takeOver(projects: Projects, item?: Item): Promise<void> {
  const live = item ?? (await chooseRun(projects, item, (run) => !hasEnded(run), 'No run is live.'));
  const { project, run, task } = await chooseTask(projects, live);
  window
    .createTerminal({
      name: `Swarm: ${task.title}`,
      cwd: project.root,
      shellPath: workspace.getConfiguration('swarm').get('command', 'swarm'),
      shellArgs: ['takeover', run.run, '--task', task.id],
    })
    .show();
}
