export const GIT = {
  'somebody has moved {name} to {name}; work lands on top of that': '有人把{1}移到了{2}；工作将在其之上合入',
  'it landed, but was set aside, because it no longer fits your branch; it is no longer on {name}':
    '它曾经合入，但因不再适合你的分支而被搁置；它已不在{1}上',
  '{n} of {own} had to be set aside: {list}': '{2}中有{1}个被搁置：{3}',
  '{n} task': '{1}个任务',
  '{n} tasks': '{1}个任务',
  'dropped {own} from {name}, because you removed it from {name}': '从{2}去掉了{1}，因为你已把它从{3}移除',
  'dropped {own} from {name}, because you took it as {name}': '从{2}去掉了{1}，因为你已将它采纳为{3}',
  'dropped {own} from {name}, because you took it as {name}, which you then removed or rewrote':
    '从{2}去掉了{1}，因为你曾将它采纳为{3}，之后又移除或改写了它',
  'moved {own} onto {name}, as {name}': '把{1}移到了{2}之上，成为{3}',
  'set aside {own}, because it conflicts with {name} in {list}': '搁置了{1}，因为它与{2}在{3}中冲突',
  'set aside {own}, because it depends on task {name}, which was set aside': '搁置了{1}，因为它依赖的任务{2}已被搁置',
  '{n} commit': '{1}个提交',
  '{n} commits': '{1}个提交',
  'Swarm updated {name} to follow {name}: it {own}. The old tip is {name}.':
    'Swarm 更新了{1}以跟上{2}：{3}。原来的分支顶端是{4}。',
  'To have it done again, run `swarm retry {name}`.': '如需重做，请运行 `swarm retry {1}`。',
  'To get it back, run `git cherry-pick {name}`.': '如需找回，请运行 `git cherry-pick {1}`。',
  'Swarm {own}. {own}': 'Swarm {1}。{2}',
  'task {name} of run {name} ({name})': '运行{2}的任务{1}（{3}）',
  'commit {name} "{text}"': '提交{1}“{2}”',
  'For this command only, Swarm {own}.': '仅就此命令而言，Swarm {1}。',
  'the old tip of {name} is kept as {name}': '{1}原来的顶端保存为{2}',
  ' To have the agents redo the work, run `swarm retry RUN`.': '如需让 Agent 重做，请运行 `swarm retry RUN`。',
  'Nothing was changed: {name} {own}. To resolve that by hand, run `git merge {name}`.{own}':
    '未做任何改动：{1}{2}。如需手动解决，请运行 `git merge {3}`。{4}',
  'Nothing was changed: {name} would overwrite your uncommitted {list}. Commit or stash your changes, then apply again.':
    '未做任何改动：{1}会覆盖你未提交的{2}。请先提交或暂存（stash）你的修改，再重新应用。',
  'Nothing was changed. Git says: {lines}': '未做任何改动。Git 提示：{1}',
  'Could not run git in {text}. Check that git is installed and the folder exists.':
    '无法在{1}中运行 git。请确认已安装 git，且该文件夹存在。',
  'git {name} was {own}': 'git {1}未能完成：{2}',
  'killed by signal {name}': '被信号{1}终止',
  'too slow': '耗时过长',
  'killed by {text}': '被{1}终止',
  'git {name} failed: {lines}': 'git {1}失败：{2}',
  'exit code {name}': '退出码{1}',
  'Hosts exchange commits through a git remote, and this clone has none called "{text}". Add it, or name another with "remote" in .doc/swarm.yaml.':
    '各机器通过 git 远程仓库交换提交，但此克隆没有名为“{1}”的远程仓库。请添加它，或在 .doc/swarm.yaml 中用 "remote" 另行指定。',
  "Swarm's commits are not signed, although commit.gpgSign is set ({own}). If your key needs a passphrase, unlock it in ssh-agent or gpg-agent before you submit.":
    '虽然设置了 commit.gpgSign，Swarm 的提交仍未签名（{1}）。如果你的密钥需要口令，请在提交请求前用 ssh-agent 或 gpg-agent 解锁。',
  'a renamed folder': '一个被重命名的文件夹',
  'There is no folder {text}.': '文件夹{1}不存在。',
  '{text} is not a git repository. Go to one, name one with -C DIR, or run `git init` and commit.':
    '{1}不是 git 仓库。请进入一个仓库，或用 -C DIR 指定，或运行 `git init` 并提交。',
  'Git cannot work in {text}: {lines}': 'Git 无法在{1}中工作：{2}',
  '{text} has no commit yet, and agents need a commit to start from. Run `git add -A && git commit` first.':
    '{1}还没有提交，而 Agent 需要从一个提交开始工作。请先运行 `git add -A && git commit`。',
  'There is no branch {text}.': '分支{1}不存在。',
  'Run {name} has no commits on {name}, so there is nothing to revert.':
    '运行{1}在{2}上没有提交，因此没有可撤销的内容。',
  'Nothing was changed: later work on {name} builds on run {name} in {list}. Revert that work first: {list}.':
    '未做任何改动：{1}上后来的工作在{3}中依赖运行{2}。请先撤销那些工作：{4}。',
  'Nothing was changed: later work on {name} builds on run {name} in {list}. Revert that work first.':
    '未做任何改动：{1}上后来的工作在{3}中依赖运行{2}。请先撤销那些工作。',
  'Revert {name}': '撤销{1}',
  'Run {name} is already reverted on {name}.': '运行{1}在{2}上已被撤销。',
  '{n} file': '{1}个文件',
  '{n} files': '{1}个文件',
  'Your commits on {name} cannot be merged into {name}: they conflict in {list}. Resolve that with `git merge {name}`, or start a new team branch with --branch NAME.':
    '你在{1}上的提交无法合并到{2}：它们在{3}中冲突。请用 `git merge {4}` 解决，或用 --branch NAME 新建团队分支。',
  'Your commits on {name} cannot be merged into {name}: they share no history. Start a new team branch with --branch NAME.':
    '你在{1}上的提交无法合并到{2}：它们没有共同的历史。请用 --branch NAME 新建团队分支。',
  '"{text}" is not a valid branch name.': '“{1}”不是有效的分支名。',
  'Git cannot have a branch {name} beside your branch {name}. Name another with --branch.':
    '已有分支{2}，Git 无法再创建分支{1}。请用 --branch 另行指定。',
  'The branch {name} is checked out in {text}, and Swarm never moves a checked-out branch. Switch to another branch there, or name another with --branch.':
    '分支{1}已在{2}中检出，而 Swarm 从不移动已检出的分支。请在那里切换到其他分支，或用 --branch 另行指定。',
  'Swarm needs git 2.38 or later, and this is {text}.': 'Swarm 需要 git 2.38 或更高版本，当前为{1}。',
  'setup runs again, because an earlier command changed {own}': '重新运行准备步骤，因为之前的命令改动了{1}',
  'its packages': '它的软件包',
  'setup writes {list}, so it runs before every check. If that does not depend on the sources, list it under `keep`.':
    '准备步骤会写入{1}，因此每次检查前都要运行。如果这些内容与源码无关，请把它们列在 `keep` 下。',
  '{name} is missing': '{1}缺失',
  'the submodule {text} is empty, because it could not be fetched ({own}); run `git submodule update --init` in your checkout':
    '子模块{1}为空，因为无法获取它（{2}）；请在你的工作目录中运行 `git submodule update --init`',
  'run {name}': '运行{1}',
  'discarded {own} from {name}; the work is on {name}': '已从{2}丢弃{1}；这些工作保存在{3}',
  'Nothing was changed: commit {name} holds run {name} together with other runs.':
    '未做任何改动：提交{1}同时包含运行{2}和其他运行。',
  'Take that work off the branch first.': '请先把那些工作从分支上移除。',
  'Nothing was changed: run {name} conflicts with {name} in {list}. To have the agents redo the work, run `swarm retry {name}`.':
    '未做任何改动：运行{1}与{2}在{3}中冲突。如需让 Agent 重做，请运行 `swarm retry {4}`。',
  'Nothing was changed: {own}': '未做任何改动：{1}',
  'commit {name} holds run {name} together with other runs. Take them all with {text}.':
    '提交{1}同时包含运行{2}和其他运行。可用{3}一并采纳。',
};
