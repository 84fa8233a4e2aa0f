// The items of the tree view, and how each item is displayed.
import { ThemeColor, ThemeIcon, TreeItem, TreeItemCollapsibleState } from 'vscode';
import { describeUsage } from '../core/budget/usage.js';
import { hasEnded, type RunStatus } from '../core/run/state.js';
import type { TaskStatus } from '../core/task/task.js';
import { count, paragraphs } from '../core/text.js';
import type { RunSummary } from '../core/views/run-schemas.js';
import type { MeetingView, TaskView } from '../core/views/run-view.js';
import { t, taskName } from './language.js';
import type { Project } from './project.js';

export type RunItem = { kind: 'run'; project: Project; run: RunSummary };
export type TaskItem = { kind: 'task'; project: Project; run: RunSummary; task: TaskView };
export type MeetingItem = { kind: 'meeting'; project: Project; run: RunSummary; meeting: MeetingView };
export type Item = { kind: 'project'; project: Project } | RunItem | TaskItem | MeetingItem;

const icon = (name: string, colour?: string) =>
  new ThemeIcon(name, colour === undefined ? undefined : new ThemeColor(`charts.${colour}`));

const ICONS: Record<RunStatus | TaskStatus, ThemeIcon> = {
  queued: icon('circle-large-outline'),
  pending: icon('circle-large-outline'),
  waiting: icon('watch', 'yellow'),
  paused: icon('debug-pause', 'yellow'),
  running: icon('loading~spin', 'blue'),
  landing: icon('git-merge', 'blue'),
  landed: icon('check', 'green'),
  completed: icon('check', 'green'),
  failed: icon('error', 'red'),
  skipped: icon('circle-slash'),
  cancelled: icon('circle-slash'),
};

export function asksQuestion({ needs }: RunSummary): boolean {
  return needs?.kind === 'approval' || needs?.kind === 'decision';
}

export function mayBeRevised(run: RunSummary): boolean {
  return hasEnded(run) ? run.kind !== 'revert' : asksQuestion(run);
}

export function idOf(item: Item): string {
  const own = item.kind === 'task' ? item.task.id : item.kind === 'meeting' ? item.meeting.id : '';
  return [item.project.root, item.kind === 'project' ? '' : item.run.run, item.kind, own].join('\n');
}

export function treeItemOf(item: Item): TreeItem {
  return Object.assign(new TreeItem(''), { id: idOf(item) }, appearanceOf(item));
}

/**
 * The keywords in `contextValue` select the item's menu entries. Without `accessibilityInformation`, a screen reader
 * would read the tooltip in place of the label.
 */
function appearanceOf(item: Item): Partial<TreeItem> {
  const { Collapsed, Expanded } = TreeItemCollapsibleState;
  const opens = (command: string) => ({ command, title: t('Open'), arguments: [item] });
  switch (item.kind) {
    case 'project':
      return {
        label: item.project.name,
        description: item.project.service ? '' : t('not running'),
        collapsibleState: Expanded,
      };
    case 'run': {
      const { run } = item;
      const { all, landed } = run.task_counts;
      const description = [
        t(run.needs ? 'needs you' : run.status),
        all > 0 && `${landed}/${all}`,
        hasEnded(run) && run.delivery && t(run.delivery === 'pending' ? 'awaits review' : run.delivery),
      ]
        .filter(Boolean)
        .join(' · ');
      return {
        label: run.title,
        description,
        accessibilityInformation: { label: `${run.title}, ${description}` },
        tooltip: paragraphs(
          run.run,
          run.waiting_for && t(`Waiting for ${run.waiting_for}`),
          run.error && t(run.error),
          t(`Cost: ${describeUsage(run.usage)}`),
        ),
        iconPath: run.needs ? icon('bell-dot', 'yellow') : ICONS[run.status],
        collapsibleState: !hasEnded(run) || run === item.project.runs[0] ? Expanded : Collapsed,
        contextValue: [
          'run',
          hasEnded(run) ? 'ended' : 'live',
          asksQuestion(run) && 'question',
          run.needs?.kind === 'question' && 'asks',
          mayBeRevised(run) && 'revisable',
          hasEnded(run) && run.delivery === 'pending' && 'pending',
        ]
          .filter(Boolean)
          .join(' '),
      };
    }
    case 'task': {
      const { id, status, agent, title, waiting_for, error } = item.task;
      return {
        label: taskName(id),
        description: [t(status), agent].filter(Boolean).join(' · '),
        tooltip: paragraphs(title, waiting_for && t(`Waiting for ${waiting_for}`), error && t(error)),
        accessibilityInformation: { label: `${taskName(id)}, ${t(status)}: ${title}` },
        iconPath: ICONS[status],
        contextValue: ['waiting', 'running', 'landing'].includes(status) ? 'task active' : 'task',
        command: opens('swarm.openDiff'),
      };
    }
    case 'meeting': {
      const { name, outcome, rounds, minutes, proposal } = item.meeting;
      const isOpen = outcome === null && minutes === null && !hasEnded(item.run);
      const label = t(`${name} meeting`);
      const description = `${t(outcome?.replace('_', ' ') ?? (isOpen ? 'in session' : 'cancelled'))} · ${t(count(rounds, 'round'))}`;
      return {
        label,
        description,
        accessibilityInformation: { label: `${label}, ${description}` },
        tooltip: proposal ?? undefined,
        iconPath: icon('comment-discussion', isOpen ? 'purple' : undefined),
        contextValue: ['meeting', isOpen && 'live', minutes && 'minutes'].filter(Boolean).join(' '),
        command: minutes ? opens('swarm.openMinutes') : undefined,
      };
    }
  }
}
