import { describeUsage, dollars } from '../../core/budget/usage.js';
import { ONLY_TASK, taskLabel } from '../../core/ids.js';
import type { MeetingOutcome } from '../../core/meeting/record.js';
import type { RunStatus } from '../../core/run/state.js';
import type { Language } from '../../core/settings/settings.js';
import type { TaskStatus } from '../../core/task/task.js';
import { count } from '../../core/text.js';
import type { Finding } from '../../core/verify/findings.js';
import { describeTimeSpent, TIME_LABELS } from '../../core/views/time-text.js';
import type { TimeView } from '../../core/views/time-view.js';
import { translateDurations } from '../../i18n/translate.js';

const en = {
  status: (status: RunStatus, error: string | null, cost: string) =>
    `Status: ${status}${error ? `, because ${error}` : ''}. Cost: ${cost}.`,
  cost: describeUsage,
  time: (time: TimeView) => `Time, added up over the tasks: ${describeTimeSpent(time)}.`,
  askedBy: (from: string, request: string) => `Asked for by ${from}, in ${request} of humans.json.`,
  run: 'The run',
  follows: (run: string) => `It revises ${run}.`,
  team: 'Team',
  byModel: 'Roles were assigned by a model.',
  byRule: (why: string) => `Roles were assigned by rule: ${why}.`,
  teamColumns: ['Agent', 'Role', 'Weight', 'Reason'],
  milestones: 'Milestones',
  meetings: 'Meetings',
  meeting: (outcome: MeetingOutcome | 'cancelled', rounds: number) => `${outcome}, ${count(rounds, 'round')}`,
  openFindings: 'Open findings',
  otherFindings: 'Findings that are not open',
  finding: ({ status, verifier }: Finding, task: string | null) =>
    `${task ? `Task ${task}, found` : 'Found'} by ${verifier}: ${status}.`,
  candidates: (task: string) => `The candidates for ${task}`,
  tasks: 'Tasks',
  taskName: taskLabel,
  taskColumns: ['Task', 'Status', 'Agent', 'Attempts', 'Commit', 'What'],
  taskStatus: (status: TaskStatus): string => status,
  withheld: (paths: string) => `Changes to these paths were held back: ${paths}.`,
  kept: (command: string) => `Its work is kept: ${command}`,
};
export type ReportLabels = typeof en;

const STATES: Record<RunStatus | TaskStatus | MeetingOutcome, string> = {
  queued: '排队中',
  pending: '未开始',
  waiting: '等待中',
  paused: '已暂停',
  running: '进行中',
  landing: '合入中',
  landed: '已合入',
  completed: '已完成',
  failed: '失败',
  skipped: '已跳过',
  cancelled: '已取消',
  consensus: '达成共识',
  dissent: '有保留意见',
  escalated: '交由人决定',
  no_quorum: '未达法定人数',
};

const FINDING_STATES = { open: '未解决', fixed: '已修复', answered: '已答复', unconfirmed: '未能复现' };

const zh: ReportLabels = {
  status: (status, error, cost) => `状态：${STATES[status]}${error ? `（${error}）` : ''}。费用：${cost}。`,
  cost({ usd, input_tokens, output_tokens, unpriced_turns }) {
    const remarks = [
      input_tokens + output_tokens > 0 && `输入 ${input_tokens} token，输出 ${output_tokens} token`,
      unpriced_turns > 0 && `${unpriced_turns} 次调用价格未知`,
    ].filter(Boolean);
    const unknown = unpriced_turns > 0 ? '未知' : '无';
    return `${usd === null ? unknown : dollars(usd)}${remarks.length > 0 ? `（${remarks.join('；')}）` : ''}`;
  },
  time: (time) => `耗时（各任务累计）：${translateDurations(describeTimeSpent(time, TIME_LABELS.zh), 'zh')}。`,
  askedBy: (from, request) => `由 ${from} 在 humans.json 的 ${request} 中提出。`,
  run: '运行情况',
  follows: (run) => `这是对 ${run} 的修订。`,
  team: '团队',
  byModel: '角色由模型分配。',
  byRule: (why) => `角色按规则分配（${why}）。`,
  teamColumns: ['Agent', '角色', '权重', '理由'],
  milestones: '里程碑',
  meetings: '会议',
  meeting: (outcome, rounds) => `${STATES[outcome]}，共 ${rounds} 轮`,
  openFindings: '未解决的问题',
  otherFindings: '其他验证发现',
  finding: ({ status, verifier }, task) =>
    `${task ? `任务 ${task}，` : ''}由 ${verifier} 发现：${FINDING_STATES[status]}。`,
  candidates: (task) => `${task} 的候选`,
  tasks: '任务',
  taskColumns: ['任务', '状态', 'Agent', '尝试次数', '提交', '内容'],
  taskName: (id) => (id === ONLY_TASK ? '任务' : id),
  taskStatus: (status) => STATES[status],
  withheld: (paths) => `以下路径的改动未合入：${paths}。`,
  kept: (command) => `其工作已保存：${command}`,
};

export const REPORT_LABELS: Record<Language, ReportLabels> = { en, zh };
