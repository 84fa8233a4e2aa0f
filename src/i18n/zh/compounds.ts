/** Messages that the sources put together from several pieces, and that are better translated whole. */
export const COMPOUNDS = {
  'unknown: {own} with no known price': '未知：{1}价格未知',
  'unknown: {own} with no known price ({own} in, {n} out)': '未知：{1}价格未知（输入{2}，输出{3}个）',
  '${n} ({own} in, {n} out)': '${1}（输入{2}，输出{3}个）',
  '${n} ({own} in, {n} out), plus {own} with no known price': '${1}（输入{2}，输出{3}个），另有{4}价格未知',
  '${n}, plus {own} with no known price': '${1}，另有{2}价格未知',
  'check `{text}` {own}': '检查 `{1}`{2}',
  'setup `{text}` {own}': '准备步骤 `{1}`{2}',
  'temporal version {text} at {text}': 'Temporal {1}，位于{2}',
  'Removed {own}, {own} and {own}.': '已删除{1}、{2}和{3}。',
  'Removed {n} worktrees.': '已删除{1}个工作树。',
  'Removed {n} worktree.': '已删除{1}个工作树。',
  'conflicts with {name} in {list}; Swarm tried to merge that itself, but {own}':
    '与{1}在{2}中冲突；Swarm 曾尝试自行合并，但{3}',
  '{own} landed without the repair of its findings, because {own}.': '{1}合入时未包含对所发现问题的修复，因为{2}。',
  '{own} landed without the repair of its findings, because {own}. The repair is kept in {name}.':
    '{1}合入时未包含对所发现问题的修复，因为{2}。修复保存在{3}。',
  'dropped {own} that you removed': '去掉了你已移除的{1}',
  'dropped {own} that you took': '去掉了你已采纳的{1}',
  'moved {n} commit': '移动了{1}个提交',
  'moved {n} commits': '移动了{1}个提交',
  'dropped {own} that you removed, and {own}': '去掉了你已移除的{1}，并{2}',
  'this is nested deeper than the limit of {n} levels': '此处的嵌套超过了{1}层的上限',
  'this file {own}': '此文件{1}',
  'budget {text}': '预算{1}',
  'the review of {list} in round {n}': '第{2}轮中{1}的评审',
  "${n} and {own} of agents' time": '${1}和{2}的 Agent 工作时间',
  'no quorum': '人数不足',
  'regenerate `{text}` {own}': '重新生成命令 `{1}`{2}',
  'finding `{text}` {own}': '验证命令 `{1}`{2}',
  'Nothing was changed: the work of {own} builds on {own}. {own}': '未做任何改动：{1}的工作依赖于{2}。{3}',
  'run {name} in {list}': '运行{1}（涉及{2}）',
  'Run `swarm discard {name}` first.': '请先运行 `swarm discard {1}`。',
  'Run `swarm cancel {name}` and, if it has landed work, `swarm discard {name}` first.':
    '请先运行 `swarm cancel {1}`；如果它已有合入的工作，再运行 `swarm discard {2}`。',
  'run {name} builds on {own}. Take all the waiting work with {text}.':
    '运行{1}依赖于{2}。可用{3}采纳所有等待中的工作。',
  'run {name} builds on {own}. Run `swarm apply {name} --only` first, or take all the waiting work with {text}.':
    '运行{1}依赖于{2}。请先运行 `swarm apply {3} --only`，或用{4}采纳所有等待中的工作。',
  '{name} has not been confirmed in its current form:\n{own}': '{1}的当前内容尚未确认：\n{2}',
  '{name} has entries from before Swarm first ran here:\n{lines}': '{1}中有 Swarm 首次在此运行之前就存在的条目：\n{2}',
  'Run {name} has no unapplied work on {name}, so there is nothing to discard.':
    '运行{1}在{2}上没有尚未应用的工作，因此没有可丢弃的内容。',
  'Your branch has its work. To undo that, run `swarm revert {name}`.':
    '你的分支已包含它的工作。如需撤销，请运行 `swarm revert {1}`。',
};
