export const SET_UP = {
  'code review': '代码评审',
  'system design': '系统设计',
  'run `claude auth login`, or set ANTHROPIC_API_KEY': '请运行 `claude auth login`，或设置 ANTHROPIC_API_KEY',
  'run `kimi login`': '请运行 `kimi login`',
  'run `opencode auth login`': '请运行 `opencode auth login`',
  'run `codex login`': '请运行 `codex login`',
  'set GEMINI_API_KEY, and choose it with `/auth` in `gemini`':
    '请设置 GEMINI_API_KEY，并在 `gemini` 中用 `/auth` 选择它',
  'agent {name} runs the module {text} ({own})': 'Agent {1}会运行模块{2}（{3}）',
  'agent {name} gets the keys in {text}': 'Agent {1}会获得{2}中的密钥',
  'agent {name} is local, and gets private work': 'Agent {1}在本地运行，会接到私密工作',
  'agent {name} runs {text}': 'Agent {1}会运行{2}',
  'agent {name} has the environment {text}': 'Agent {1}的环境变量为{2}',
  'setup runs {text}': '准备步骤会运行{1}',
  'a check runs {text}': '检查会运行{1}',
  'a merge of {text} runs {text}': '合并{1}时会运行{2}',
  'agents get your untracked {text}': 'Agent 会获得你未跟踪的{1}',
  'a hook runs {text}': '钩子会运行{1}',
  'its usual key': '其默认密钥',
  'no key': '空密钥',
  'provider {name} is local, at {text}, and gets {own}': '提供商{1}在本地，地址为{2}，使用{3}',
  'provider {name} is local, at its usual address, and gets {own}': '提供商{1}在本地，地址为默认值，使用{2}',
  'provider {name} is at {text}, and gets {own}': '提供商{1}的地址为{2}，使用{3}',
  'provider {name} is at its usual address, and gets {own}': '提供商{1}的地址为默认值，使用{2}',
  'not there': '不存在',
  '{name} is new here or has changed. Allow this?': '{1}是新出现的，或已有改动。允许以上内容吗？',
  'Nothing was started. {name} has not been confirmed in its current form:\n{own}\nIf you trust that, add --yes.':
    '没有启动任何运行。{1}的当前内容尚未确认：\n{2}\n如果你信任这些内容，请加上 --yes。',
  '{name} has entries from before Swarm first ran here. Accept them?':
    '{1}中有 Swarm 首次在此运行之前就存在的条目。要接受它们吗？',
  'Nothing was started. {name} has entries from before Swarm first ran here:\n{lines}\nIf you trust them, add --yes.':
    '没有启动任何运行。{1}中有 Swarm 首次在此运行之前就存在的条目：\n{2}\n如果你信任它们，请加上 --yes。',
  'No agent found for --live. `swarm doctor` says how to add one. Or leave out --live to use scripted agents.':
    '没有找到可用于 --live 的 Agent。`swarm doctor` 会说明如何添加；也可以去掉 --live，使用脚本 Agent。',
  'The demo needs a new or empty folder, and {text} is not one.': '演示需要一个新的或空的文件夹，而{1}不是。',
  'team branch': '团队分支',
  'none yet; `swarm init` writes them': '还没有；`swarm init` 会生成',
  'No agent found. {own}': '没有找到 Agent。{1}',
  'running, pid {n}; {text}': '运行中，pid {1}；{2}',
  'not running; it starts when needed': '未运行；需要时会自动启动',
  '{name}; Swarm needs 20.20 or later': '{1}；Swarm 需要 20.20 或更高版本',
  'your own server at {name}': '你自己的服务器，位于{1}',
  'not fetched yet; the first run fetches {name}': '尚未下载；首次运行时会下载{1}',
  '{text} does not run. Delete it, or set SWARM_TEMPORAL_BIN to one that does.':
    '{1}无法运行。请删除它，或把 SWARM_TEMPORAL_BIN 设为可运行的程序。',
  'Tasks that share a file wait for each other. Add `leases: optimistic` to {name} to let them work in parallel, or `leases: exclusive` to keep this.':
    '涉及同一文件的任务会互相等待。在{1}中添加 `leases: optimistic` 可让它们并行工作，添加 `leases: exclusive` 则保持现状。',
  'No second agent tries the changes. Add `verify: true` to {name} for that, or `verify: false` to keep this.':
    '改动没有第二个 Agent 来验证。在{1}中添加 `verify: true` 可启用验证，添加 `verify: false` 则保持现状。',
  'The whole team reviews work that has been verified already. To save those turns, add `limits: { reviewers: 1, reviews: 1 }`.':
    '已经验证过的工作还会由整个团队评审。如需省下这些调用，请添加 `limits: { reviewers: 1, reviews: 1 }`。',
  'A conflict in {text} needs an agent. To avoid that, add `merge: { regenerate: { {text}: {text} } }`.':
    '{1}中的冲突需要 Agent 来解决。如需避免，请添加 `merge: { regenerate: { {2}: {3} } }`。',
  'Its commands and providers were not tried. They will be shown for confirmation before the next run.':
    '其中的命令和提供商尚未试用。下次运行之前会显示出来，请你确认。',
  'none, so work can land untested; add "checks" to {name}': '没有，工作可能未经测试就合入；请在{1}中添加 "checks"',
  '{own}. Agents do not get this note.': '{1}。Agent 不会收到这份笔记。',
  'Install Claude Code, Kimi, OpenCode, Codex or Gemini, export an API key, or start Ollama; `swarm doctor` says how.\nOr add any program to {name}:\n  agents:\n    - { id: mine, adapter: command, command: [node, tools/agent.mjs] }':
    '请安装 Claude Code、Kimi、OpenCode、Codex 或 Gemini，导出 API 密钥，或启动 Ollama；`swarm doctor` 会说明方法。\n也可以把任意程序添加到{1}：\n  agents:\n    - { id: mine, adapter: command, command: [node, tools/agent.mjs] }',
  'agent {name} runs {text}, which was not found': 'Agent {1}要运行{2}，但没有找到它',
  'No agent found. In {name}:\n{own}': '没有找到 Agent。在{1}中：\n{2}',
  'In {name}, {own}.': '在{1}中，{2}。',
  'model: {name}': '模型：{1}',
  'none of its routes works; see the providers below': '它的路由都不可用；参见下面的提供商',
  'roles and chair': '角色分配与主持',
  'run `{text}`': '请运行 `{1}`',
  'install it, or correct its entry in {name}': '请安装它，或修正{1}中它的条目',
  '{text} was not found; {own}': '没有找到{1}；{2}',
  'works, and joins the team with `- { id: {name}, adapter: {name} }`':
    '可用；添加 `- { id: {1}, adapter: {2} }` 即可加入团队',
  'provider {name}': '提供商{1}',
  'no key; export {name}': '没有密钥；请导出{1}',
  'not running at {name}; run `ollama serve`': '未在{1}运行；请运行 `ollama serve`',
  'at {name}, which lists no models': '位于{1}，但没有列出模型',
  '{name} is accepted; {own}': '{1}有效；{2}',
  '{n} model': '{1}个模型',
  '{n} models': '{1}个模型',
  'has no model to chat with; get one with `ollama pull`': '没有可对话的模型；请用 `ollama pull` 获取',
  "Set TEMPORAL_ADDRESS to the Temporal server that the project's service uses.":
    '请把 TEMPORAL_ADDRESS 设为项目的服务所用的 Temporal 服务器。',
  '--name: expected letters, digits, "_" and "-", and not "{name}"; got "{text}"':
    '--name：应由字母、数字、"_" 和 "-" 组成，且不能是“{1}”，实际为“{2}”',
  'A worker is running in this clone already (pid {n}).': '此克隆中已有一个 worker 在运行（pid {1}）。',
};
