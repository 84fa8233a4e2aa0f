export const REQUESTS = {
  'Delete {own} with work that never landed?': '要删除{1}吗？其中的工作从未合入。',
  'Removed {own}, and nothing else. To delete {own} with unlanded work too, add --yes.':
    '只删除了{1}。如需同时删除含有未合入工作的{2}，请加上 --yes。',
  'Another git process holds packed-refs.lock in {text}, so no ref was deleted.':
    '另一个 git 进程持有{1}中的 packed-refs.lock，因此没有删除任何引用。',
  'The {own} is empty.': '{1}为空。',
  'The {own} is longer than the limit of 256 KB.': '{1}超过了 256 KB 的上限。',
  "The meeting {name} is not being held. To leave a comment for the next meeting, give the meeting's name instead of its id.":
    '会议{1}当前没有举行。如需给下一次会议留言，请给出会议的名称，而不是 id。',
  'No meeting of {name} is open.': '{1}没有正在进行的会议。',
  'The {own} meeting has no guests.': '{1}会议没有来宾。',
  'Say with --as who you are: {list}.': '请用 --as 说明你是谁：{1}。',
  '--as: {own}': '--as：{1}',
  'Run {name} is still {own}, and is not waiting on a plan. To speak to its agents now, use `swarm {text}`.':
    '运行{1}的状态仍是“{2}”，也没有在等待批准计划。如需现在告诉它的 Agent，请使用 `swarm {3}`。',
  'Run {name} has ended ({own}), so no agent would see this. To ask for changes, use `swarm revise`.':
    '运行{1}已结束（{2}），不会有 Agent 看到这条消息。如需修改，请使用 `swarm revise`。',
  'Run {name} is {own}, and no agent is waiting for an answer. To speak to its agents, use `swarm comment`.':
    '运行{1}的状态是“{2}”，没有 Agent 在等待回答。如需告诉它的 Agent，请使用 `swarm comment`。',
  'To "{lines}": {lines}': '对于“{1}”：{2}',
  'Run {name} now waits on another question: {lines}': '运行{1}现在等待的是另一个问题：{2}',
  'Run {name} is {own} for {own}, and has nothing to {own}.': '运行{1}的状态是“{2}”（等待{3}），没有可{4}的内容。',
  'Run {name} is {own}, and has nothing to {own}.': '运行{1}的状态是“{2}”，没有可{3}的内容。',
  'Run {name} is waiting for {own}, and then resumes automatically.': '运行{1}正在等待{2}，之后会自动继续。',
  'Run {name} is waiting for {own}. Add --budget with the new total.':
    '运行{1}正在等待{2}。请用 --budget 给出新的总额。',
  '--budget is the new total, and with that total {own} already.': '--budget 是新的总额，而按此总额，{1}。',
  'Run {name} has ended ({own}).': '运行{1}已结束（{2}）。',
  "The task's agent works on {name}, so its worktree is not on this machine.":
    '该任务的 Agent 在{1}上工作，因此其工作树不在本机。',
  '{text} has taken this task over already. To end that, run `swarm resume {name}`.':
    '{1}已接管此任务。如需结束接管，请运行 `swarm resume {2}`。',
  'The candidates are still at work. The task can be taken over once one of them is chosen.':
    '各候选仍在工作。选出其中之一后才能接管此任务。',
  'Run {name} has ended ({own}). To change its work, use `swarm revise`.':
    '运行{1}已结束（{2}）。如需修改其工作，请使用 `swarm revise`。',
  'Task {name} is not in progress: it is {own}.': '任务{1}不在进行中，其状态是“{2}”。',
  'Run {name} has no task in progress. It is waiting for {own}.': '运行{1}没有进行中的任务。它正在等待{2}。',
  'Say with --task which task you mean: {list}.': '请用 --task 指明是哪个任务：{1}。',
  'Somebody else has just taken this task over.': '刚刚有其他人接管了此任务。',
  'The task ended before it could be taken over: {own}. To change its work, use `swarm revise`.':
    '任务在被接管之前就已结束：{1}。如需修改其工作，请使用 `swarm revise`。',
  'are no minutes': '没有会议纪要',
  'is no report': '没有报告',
  '--task: name its run too.': '--task：请同时指明它所属的运行。',
  'There is no team branch {name} yet. Start a run with `swarm submit`, or name a branch with --branch.':
    '还没有团队分支{1}。请用 `swarm submit` 开始一次运行，或用 --branch 指定分支。',
  'There {own} yet.': '目前还{1}。',
  '{text} has been deleted or moved out of .doc/.': '{1}已被删除，或已移出 .doc/。',
  'waiting for a person': '等待人工处理',
  "The service was stopped. The run's work is saved, and the run resumes with `swarm wait {name}`.":
    '服务已被停止。运行的工作已保存，可用 `swarm wait {1}` 继续。',
  'Run {name}: {own}': '运行{1}：{2}',
  'the service to pick it up': '服务接收',
  'the service to start: run `swarm up`': '服务启动：请运行 `swarm up`',
  'a {own} meeting to end': '{1}会议结束',
  'a person to confirm what was pending when Swarm first ran here: run `swarm up`':
    '有人确认 Swarm 首次在此运行时已有的条目：请运行 `swarm up`',
  'a person to fix this: {own}': '有人修正此问题：{1}',
  'a person to confirm {name}: run `swarm up`': '有人确认{1}：请运行 `swarm up`',
  'Could not find out which runs you have applied: {own}': '无法确定你已应用了哪些运行：{1}',
  'its workflow was ended from outside Swarm, or is not on this Temporal server':
    '它的工作流被 Swarm 之外的操作终止，或不在这台 Temporal 服务器上',
  '{text} is outside the repository.': '{1}在仓库之外。',
  'Lines are counted from 1.': '行号从 1 开始。',
  'No commit has {text}.': '没有任何提交包含{1}。',
  'Git knows no line {n} of {text}.': 'Git 中的{2}没有第{1}行。',
  'Nothing was sent: a run that is private or has attachments can use the agents of this machine only.':
    '没有发送任何内容：私密的或带附件的运行只能使用本机的 Agent。',
  "Agents won't see your uncommitted changes ({list}): they start from your last commit. Your files are left as they are.":
    'Agent 看不到你未提交的修改（{1}）：它们从你最近的提交开始工作。你的文件保持原样。',
  'carry: no file that git leaves untracked matches {list}.': 'carry：没有未被 git 跟踪的文件与{1}匹配。',
  'No checks are set in {name}, so work can land untested.': '{1}中没有设置检查，工作可能未经测试就合入。',
  'This run is local_privacy: only local models, and {list}.': '本次运行是 local_privacy：只使用本地模型和{1}。',
  'Best of {n}: each candidate is made and then verified. {own}': '{1}选一：每个候选都先完成，再验证。{2}',
  'Run {name} is a revert. Use `swarm submit` instead.': '运行{1}是一次撤销。请改用 `swarm submit`。',
  'a follow-up goes to the author of the work': '后续修订交给原作者',
  '--at: expected FILE:LINE, such as src/login.js:12; got "{text}".':
    '--at：应为 FILE:LINE（如 src/login.js:12），实际为“{1}”。',
  '{text} has no line {n}; its last line is {n}.': '{1}没有第{2}行；它的最后一行是第{3}行。',
  "The run's work has no file {text}.": '该运行的工作中没有文件{1}。',
  'The text on stdin': '标准输入中的文本',
  '--class: {name} keeps this repository to local_privacy.': '--class：{1}已把此仓库限定为 local_privacy。',
  'Nothing was sent: this run is local_privacy, and {list} are not local. In {name}, add `{ id: local, adapter: model }` to use Ollama, or mark an agent that calls no remote model with `local: true`.':
    '没有发送任何内容：本次运行是 local_privacy，而{1}不在本地。请在{2}中添加 `{ id: local, adapter: model }` 以使用 Ollama，或用 `local: true` 标记不调用远程模型的 Agent。',
  'Nothing was sent: this run is local_privacy, and {list} is not local. In {name}, add `{ id: local, adapter: model }` to use Ollama, or mark an agent that calls no remote model with `local: true`.':
    '没有发送任何内容：本次运行是 local_privacy，而{1}不在本地。请在{2}中添加 `{ id: local, adapter: model }` 以使用 Ollama，或用 `local: true` 标记不调用远程模型的 Agent。',
  'Nothing was sent: no model can take {name} calls.\n{own}': '没有发送任何内容：没有模型能处理{1}调用。\n{2}',
  'The budget in dollars may miss {list}, whose price is not known. Add a budget in tokens, or models.prices.':
    '{1}的价格未知，可能不会计入美元预算。请添加 token 预算，或设置 models.prices。',
  'must be at most 256 KB': '不能超过 256 KB',
  'The request was rejected.': '请求被拒绝。',
  'Run {name} is a revert. Use `swarm revert` again instead.': '运行{1}是一次撤销。请改为再次使用 `swarm revert`。',
  '{name} no longer has an agent that run {name} needs': '{1}中已没有运行{2}所需的某个 Agent',
  'Run {name} has just been started by another command.': '运行{1}刚刚被另一条命令启动。',
  'Run {name} could not write its record. See {text}.': '运行{1}无法写入其记录。详见{2}。',
  '--best-of needs the verifiers, so it cannot go with --no-verify.':
    '--best-of 需要验证者，因此不能与 --no-verify 一起使用。',
  'tasks: give these or a plan file, not both': 'tasks：任务列表和计划文件只能给出其一',
  '--approve-plan: {name} has no stage that carries out a plan.': '--approve-plan：{1}中没有执行计划的阶段。',
  'The suggested agent was passed over: {own}.': '没有采用建议的 Agent：{1}。',
  'The {own} is longer than the limit of 256 KB. Commit the details as a file, and name that file.':
    '{1}超过了 256 KB 的上限。请把细节写入文件并提交，再指明该文件。',
  'The {own} is empty. Say what you want, in quotes.': '{1}为空。请把你的需求写在引号里。',
  'Run {name} is complete, so there is nothing to retry.': '运行{1}已全部完成，没有可重试的内容。',
  'Run {name} is still {own}. Wait for it, or cancel it first.': '运行{1}的状态仍是“{2}”。请等待它结束，或先取消它。',
  'Swarm parted this run from other work in {list}. No check has run on the result.':
    'Swarm 在{1}中把此运行与其他工作拆分开了。拆分的结果没有经过检查。',
  'context: expected a whole number of lines, 0 or more.': 'context：应为行数，即 0 或正整数。',
  'Run {name} was discarded, so it cannot be retried. Submit it again, or take its work back from {name} first.':
    '运行{1}已被丢弃，无法重试。请重新提交，或先从{2}找回其工作。',
  '--only: name the run whose work you want.': '--only：请指明你想要哪个运行的工作。',
};
