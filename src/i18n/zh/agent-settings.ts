/** Confirming the settings that a repository has for the agent CLIs, and the place of the worktrees. */
export const AGENT_SETTINGS = {
  'agents load {text} (SHA-256 {name})': 'Agent 会加载{1}（SHA-256 {2}）',
  'agents load {text}: {text}': 'Agent 会加载{1}：{2}',
  'These settings of the agents can run code, and are new here or have changed. Allow them?':
    'Agent 的这些设置可以运行代码，它们是新出现的，或已有改动。允许吗？',
  'Nothing was started. These settings of the agents can run code, and have not been confirmed:\n{own}\nIf you trust them, add --yes.':
    '没有启动任何运行。Agent 的这些设置可以运行代码，但尚未确认：\n{1}\n如果你信任它们，请加上 --yes。',
  'No agent is started with these settings, which have not been confirmed:\n{own}\nIf you trust them, add --yes.':
    '这些设置尚未确认，不会用它们启动任何 Agent：\n{1}\n如果你信任它们，请加上 --yes。',
  'These settings of the agents can run code. They will be shown for confirmation before the next run:\n{own}':
    'Agent 的这些设置可以运行代码。下次运行之前会显示出来，请你确认：\n{1}',
  "a person to confirm the agents' own settings: run `swarm up`": '有人确认 Agent 自身的设置：请运行 `swarm up`',
  '{text} has too many files for Swarm to check which of them run code.':
    '{1}中的文件太多，Swarm 无法检查其中哪些会运行代码。',
  '{text} has a space, which breaks some build tools. Set SWARM_HOME to a path without one.':
    '{1}中含有空格，会使某些构建工具出错。请把 SWARM_HOME 设为不含空格的路径。',
};
