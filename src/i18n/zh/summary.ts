/** The last two are sentences of a Chinese summary, which quote an error that is stored in English. */
export const SUMMARY = {
  'No check and no verifier has tested this work.': '这些工作没有经过任何检查或验证。',
  'The change was not verified.': '该改动未经验证。',
  "There are {n} more. Each task's page has its whole reply.": '另有{1}条。各任务的页面有完整的回复。',
  'The work went ahead although {text} objected: {lines}': '{1}提出了反对，但工作仍然继续：{2}',
  'The run stopped before any task started: {own}': '运行在任何任务开始之前就停止了：{1}',
  'The run stopped before any task started.': '运行在任何任务开始之前就停止了。',
  '"{text}" did not land: {own}': '“{1}”未合入：{2}',
  '"{text}" did not land.': '“{1}”未合入。',
  'Nobody answered "{lines}", so the agent went on with its best guess.':
    '没有人回答“{1}”，Agent 已按自己的最佳判断继续。',
  'To "{lines}", {text} answered: {lines}': '对于“{1}”，{2}回答：{3}',
  '运行在任何任务开始之前就停止了：{own}': '运行在任何任务开始之前就停止了：{1}',
  '“{text}”未合入：{own}': '“{1}”未合入：{2}',
};
