import { join } from 'node:path';
import { CancellationError, commands, Disposable, env, Uri, window } from 'vscode';
import { pathTo } from '../api/pages.js';
import { messageOf, UserError } from '../core/errors.js';
import { taskSubject } from '../core/ids.js';
import { chooseMinutes, chooseProject, chooseTask } from './choose.js';
import { showText } from './documents.js';
import type { Item } from './items.js';
import { t } from './language.js';
import { withoutLinks } from './notifications.js';
import type { Projects } from './projects.js';
import { answer, apply, discard, openSummary, revise, takeOver } from './review.js';
import { startService } from './start.js';
import { cancel, comment, decide, submit, submitSelection } from './steering.js';

type Command = (projects: Projects, item?: Item) => Promise<void>;

const COMMANDS: Record<string, Command> = {
  submit,
  submitSelection,
  comment,
  approve: (projects, item) => decide('approve', projects, item),
  reject: (projects, item) => decide('reject', projects, item),
  cancel,
  answer,
  revise,
  apply,
  discard,
  takeOver,
  openSummary,
  start: async (projects, item) => startService(await chooseProject(projects, item)),

  async openMinutes(projects, item) {
    const { project, run, meeting } = await chooseMinutes(projects, item);
    const { path } = await project.api.minutes({ run: run.run, meeting: meeting.id });
    await window.showTextDocument(Uri.file(join(project.root, path)));
  },

  async openDiff(projects, item) {
    const { project, run, task } = await chooseTask(projects, item);
    const { patch } = await project.api.diff({ run: run.run, task: task.id });
    if (patch === '') void window.showInformationMessage(t(`${taskSubject(task.id)} has no changes to show.`));
    else await showText(`${run.run}/${task.id}.diff`, patch);
  },

  async openWebApp(projects, item) {
    const project = await chooseProject(projects, item);
    if (!project.service) await startService(project);
    const { link } = await project.api.signInLink();
    await env.openExternal(Uri.parse(link).with({ path: decodeURIComponent(pageOf(item)) }));
  },

  async openInTemporal(_, item) {
    if (!item || item.kind === 'project') return;
    const [{ api }, { run }] = [item.project, item.run];
    const { temporal_url: url } = await (item.kind === 'task'
      ? api.task({ run, task: item.task.id })
      : item.kind === 'meeting'
        ? api.meeting({ run, meeting: item.meeting.id })
        : api.run({ run }));
    if (url === null) {
      throw new UserError('The workflow has not started yet, or runs on a Temporal server of your own.');
    }
    // The URL is passed as a string, because a Uri would decode the encoded slashes in a workflow's id.
    await commands.executeCommand('vscode.open', url);
  },
};

export function registerCommands(projects: Projects): Disposable {
  const registered = Object.entries(COMMANDS).map(([name, command]) =>
    commands.registerCommand(`swarm.${name}`, (given?: unknown) =>
      command(projects, isItem(given) ? given : undefined).catch((error: unknown) => {
        if (!(error instanceof CancellationError)) void window.showErrorMessage(withoutLinks(t(messageOf(error))));
      }),
    ),
  );
  return Disposable.from(...registered);
}

/** An editor's context menu passes the file's Uri instead of an item. */
function isItem(given: unknown): given is Item {
  return given instanceof Object && 'project' in given;
}

function pageOf(item: Item | undefined): string {
  if (item?.kind === 'task') return pathTo.task(item.run.run, item.task.id);
  if (item?.kind === 'meeting') return pathTo.meeting(item.run.run, item.meeting.id);
  return item?.kind === 'run' ? pathTo.run(item.run.run) : '/';
}
