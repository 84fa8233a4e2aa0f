import type { Language } from '../settings/settings.js';

const en = {
  headings: {
    open_findings: 'Open findings:',
    unheard: 'Comments that no agent has seen:',
    answer: 'Answer:',
    changed: 'What changed:',
    behaviour: 'What now behaves differently:',
    decided: 'What was decided:',
    not_done: 'Not done or not verified:',
  },
  more: (amount: number) => `There are ${amount} more. Each task's page has its whole reply.`,
  dissent: (who: string, comment: string) => `The work went ahead although ${who} objected: ${comment}`,
  stopped: (error: string | null) => `The run stopped before any task started${error ? `: ${error}` : '.'}`,
  untested: 'No check and no verifier has tested this work.',
  notVerified: 'The change was not verified.',
  notLanded: (title: string, error: string) => `"${title}" did not land${error ? `: ${error}` : '.'}`,
  unanswered: (question: string) => `Nobody answered "${question}", so the agent went on with its best guess.`,
  answered: (question: string, from: string, answer: string) => `To "${question}", ${from} answered: ${answer}`,
};
export type SummaryLabels = typeof en;

const zh: SummaryLabels = {
  headings: {
    open_findings: '未解决的问题：',
    unheard: '没有 Agent 看到的评论：',
    answer: '回答：',
    changed: '改动内容：',
    behaviour: '行为变化：',
    decided: '所做的决定：',
    not_done: '未完成或未验证：',
  },
  more: (amount) => `另有 ${amount} 条。各任务的页面有完整的回复。`,
  dissent: (who, comment) => `${who} 提出了反对，但工作仍然继续：${comment}`,
  stopped: (error) => `运行在任何任务开始之前就停止了${error ? `：${error}` : '。'}`,
  untested: '这些工作没有经过任何检查或验证。',
  notVerified: '该改动未经验证。',
  notLanded: (title, error) => `“${title}”未合入${error ? `：${error}` : '。'}`,
  unanswered: (question) => `没有人回答“${question}”，Agent 已按自己的最佳判断继续。`,
  answered: (question, from, answer) => `对于“${question}”，${from} 回答：${answer}`,
};

export const SUMMARY_LABELS: Record<Language, SummaryLabels> = { en, zh };
