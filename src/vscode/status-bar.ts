import { Disposable, StatusBarAlignment, ThemeColor, window } from 'vscode';
import { addUsage, describeUsage } from '../core/budget/usage.js';
import { hasEnded, needsPerson } from '../core/run/state.js';
import { t } from './language.js';
import type { Projects } from './projects.js';

export function showStatus(projects: Projects): Disposable {
  const item = window.createStatusBarItem('swarm.status', StatusBarAlignment.Left);
  item.name = 'Swarm';
  item.command = 'swarm.runs.focus';
  const listener = projects.onDidChange(() => {
    const live = projects.runs.map(({ run }) => run).filter((run) => !hasEnded(run));
    const waiting = live.filter(needsPerson).length;
    const isConnected = projects.all.some(({ service }) => service);
    if (waiting > 0) item.text = t(`$(bell-dot) Swarm: ${waiting} ${waiting === 1 ? 'needs' : 'need'} you`);
    else if (live.length > 0) item.text = t(`$(loading~spin) Swarm: ${live.length} running`);
    else item.text = t(`Swarm: ${isConnected ? 'idle' : 'off'}`);
    item.tooltip =
      live.length > 0
        ? t(`Cost of the live runs: ${describeUsage(addUsage(...live.map(({ usage }) => usage)))}`)
        : t('Show the runs');
    item.backgroundColor = waiting > 0 ? new ThemeColor('statusBarItem.warningBackground') : undefined;
    if (projects.all.length > 0) item.show();
    else item.hide();
  });
  return Disposable.from(item, listener);
}
