import { commands, window, type Disposable } from 'vscode';
import { asksQuestion, type RunItem } from './items.js';
import { t } from './language.js';
import type { Projects } from './projects.js';

/** Notifies the user once per question that a run asks, including questions from before the editor opened. */
export function notifyOfNeeds(projects: Projects): Disposable {
  const notified = new Set<string>();
  return projects.onDidChange(() => {
    for (const { project, run } of projects.runs) {
      const key = JSON.stringify([project.root, run.run, run.needs?.id]);
      if (!run.needs || notified.has(key)) continue;
      notified.add(key);
      void showNotification({ kind: 'run', project, run });
    }
  });
}

async function showNotification(item: RunItem): Promise<void> {
  const { title, waiting_for, needs } = item.run;
  const question = needs?.kind === 'question' && needs.question;
  const actions = [
    ...(asksQuestion(item.run) ? [{ title: t('Review'), command: 'swarm.approve' }] : []),
    ...(question ? [{ title: t('Answer'), command: 'swarm.answer' }] : []),
    { title: t('Open the Web App'), command: 'swarm.openWebApp' },
  ];
  const chosen = await window.showWarningMessage(
    withoutLinks(
      t(question ? `An agent on "${title}" asks: ${question}` : `"${title}" is waiting for ${waiting_for ?? 'you'}.`),
    ),
    ...actions,
  );
  if (chosen) await commands.executeCommand(chosen.command, item);
}

/** VS Code turns `[text](command:…)` in a notification into a link, and some notifications contain text from agents. */
export function withoutLinks(text: string): string {
  return text.replaceAll('](', '] (');
}
