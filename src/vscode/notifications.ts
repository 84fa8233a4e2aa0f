import { commands, window, type Disposable } from 'vscode';
import { asksQuestion, type RunItem } from './items.js';
import type { Projects } from './projects.js';

/** Says once for each question that a run needs a person, also for one that was waiting before the editor opened. */
export function notifyOfNeeds(projects: Projects): Disposable {
  const told = new Set<string>();
  return projects.onDidChange(() => {
    for (const { project, run } of projects.runs) {
      const key = JSON.stringify([project.root, run.run, run.needs?.id]);
      if (!run.needs || told.has(key)) continue;
      told.add(key);
      void tell({ kind: 'run', project, run });
    }
  });
}

async function tell(item: RunItem): Promise<void> {
  const { title, waiting_for } = item.run;
  const actions = [
    ...(asksQuestion(item.run) ? [{ title: 'Review', command: 'swarm.approve' }] : []),
    { title: 'Open the Web App', command: 'swarm.openWebApp' },
  ];
  const chosen = await window.showWarningMessage(
    withoutLinks(`"${title}" is waiting for ${waiting_for ?? 'you'}.`),
    ...actions,
  );
  if (chosen) await commands.executeCommand(chosen.command, item);
}

/** VS Code makes links of `[text](command:…)` in a notification, and agents' words end up in some. */
export function withoutLinks(text: string): string {
  return text.replaceAll('](', '] (');
}
