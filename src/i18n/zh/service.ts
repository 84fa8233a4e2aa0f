export const SERVICE = {
  'The service at {name} does not answer.': '位于{1}的服务没有响应。',
  'body: {own}': 'body: {1}',
  'The token is missing or wrong. `swarm up --json` prints it, and `swarm ui` signs a browser in.':
    '令牌缺失或有误。`swarm up --json` 会输出令牌，`swarm ui` 可让浏览器登录。',
  'Host: expected 127.0.0.1 or localhost': 'Host：应为 127.0.0.1 或 localhost',
  'Origin: pages from other origins are not served': 'Origin：不为其他来源的页面提供服务',
  'body: expected a JSON object': 'body：应为 JSON 对象',
  'This link has been used. Run `swarm ui` again.': '此链接已被使用。请重新运行 `swarm ui`。',
  'There is no route {name} {text}. See /api/openapi.json.': '没有路由{1} {2}。参见 /api/openapi.json。',
  'A socket can have {n} watches at most.': '一个套接字最多可有{1}个订阅。',
  '{text} is damaged. Delete it, and a new token is made.': '{1}已损坏。删除后会生成新的令牌。',
  'The service {own}.': '服务{1}。',
  'The service stopped as it started. See {text}.': '服务刚启动就停止了。详见{1}。',
  'Replacing the running service, which is an older Swarm. Its runs continue.':
    '正在运行的服务是旧版 Swarm，现将其替换。其中的运行会继续。',
  'The service (pid {n}) does not answer. Run `swarm down`, and see {text}.':
    '服务（pid {1}）没有响应。请运行 `swarm down`，并查看{2}。',
  'TEMPORAL_ADDRESS is {text}, but the service is running on {text}. Run `swarm down` first.':
    'TEMPORAL_ADDRESS 为{1}，但服务正运行在{2}上。请先运行 `swarm down`。',
  'the repository is gone': '仓库已不存在',
  'its state folder is gone, or belongs to another service': '其状态文件夹已不存在，或属于另一个服务',
  'it is idle': '它处于空闲状态',
  'cancelled, since the workflow {name} was ended from outside Swarm; run `swarm retry {name}` to continue':
    '已取消，因为工作流{1}被 Swarm 之外的操作终止；运行 `swarm retry {2}` 可继续',
  'it is no longer wanted': '不再需要它',
  'The watchdog gave up on the service, which kept stopping: {own}': '服务反复停止，看门狗已放弃重启：{1}',
  'Restarting the service, since {own}': '正在重启服务，因为{1}',
  'Restarting the service, since it failed: {own}': '服务出错，正在重启：{1}',
  'it has died': '它已退出',
  'it has hung': '它已卡死',
  'its Temporal has hung': '它的 Temporal 已卡死',
  '--attach: at most {n} images can be attached.': '--attach：最多可附加{1}张图片。',
  'image {n}': '图片{1}',
  '--attach: {own} is larger than the limit of 3.75 MB.': '--attach：{1}超过了 3.75 MB 的上限。',
  '--attach: {own} is not a PNG, JPEG, GIF or WebP image. Commit other files, and name them in the request.':
    '--attach：{1}不是 PNG、JPEG、GIF 或 WebP 图片。其他文件请先提交，再在请求中指明。',
  '--attach: there is no file {text}.': '--attach：文件{1}不存在。',
  'space on the disk of {text}, which is full ({n} MB free)': '{1}所在的磁盘腾出空间（已满，剩余{2}MB）',
  "space on a full disk; the run's log has the error": '已满的磁盘腾出空间；错误详见运行日志',
  'Free some space.': '请释放一些磁盘空间。',
  'Set SWARM_INVITATION to what `swarm worker --invite` prints in the clone where you submit.':
    '请在你提交请求的克隆中运行 `swarm worker --invite`，并把 SWARM_INVITATION 设为它的输出。',
  '{n} character': '{1}个字符',
  '{n} characters': '{1}个字符',
  'There is no run "{text}" in this repository. `swarm status` lists the runs.':
    '此仓库中没有运行“{1}”。`swarm status` 可列出所有运行。',
  '"{text}" could be any of {list}.': '“{1}”可能指以下任意一个：{2}。',
  "{text} is damaged, or was written by a newer Swarm. It has been left as it is. Upgrade Swarm, or move that run's folder away to forget it.":
    '{1}已损坏，或由更新版本的 Swarm 写入，现保持原样。请升级 Swarm，或移走该运行的文件夹以丢弃它。',
  'Cannot use the state folder {text}: {text}. Set SWARM_HOME to use another folder.':
    '无法使用状态文件夹{1}：{2}。可设置 SWARM_HOME 改用其他文件夹。',
  '{text} was written by a newer Swarm, and has been left as it is. Upgrade Swarm.':
    '{1}由更新版本的 Swarm 写入，现保持原样。请升级 Swarm。',
  '{text} is damaged, and has been left as it is. {own}': '{1}已损坏，现保持原样。{2}',
  'Restore it, or move {text} away to start again. Landed work and the work under refs/swarm/ stay in the repository.':
    '请恢复它，或移走{1}重新开始。已合入的工作和 refs/swarm/ 下的工作仍保留在仓库中。',
  'SWARM_TEMPORAL_BIN names {text}, which is not a program that can be run.':
    'SWARM_TEMPORAL_BIN 指向的{1}不是可运行的程序。',
  'Fetching Temporal {name} into {text} (once)…': '正在把 Temporal {1}下载到{2}（仅需一次）…',
  'the release archive': '发行版压缩包',
  'Could not fetch Temporal.\n{lines}\nInstall the Temporal CLI {name} yourself and set SWARM_TEMPORAL_BIN to its path.':
    '无法获取 Temporal。\n{1}\n请自行安装 Temporal CLI {2}，并把 SWARM_TEMPORAL_BIN 设为它的路径。',
  '  {name} the wheel {text}': '  {1} wheel 包{2}',
  'not installed': '未安装',
  '  Downloading {text}': '  正在下载{1}',
  '{name} does not match its checksum': '{1}与其校验和不符',
  '{name} cannot be reached: {own}': '无法访问{1}：{2}',
  '{name} answered {n}': '{1}返回了{2}',
  'Run {name} is running already.': '运行{1}已在进行中。',
  '{text} is damaged or from another Temporal, and has been left as it is. {own} Runs that had not ended can then be retried.':
    '{1}已损坏，或来自另一个 Temporal，现保持原样。{2}之后可以重试尚未结束的运行。',
  'Temporal ({text}) did not start. {lines}': 'Temporal（{1}）未能启动。{2}',
  'Temporal stopped while the service was starting.': '服务启动期间 Temporal 停止了。',
  "Temporal's settings cannot be read: {lines}": '无法读取 Temporal 的设置：{1}',
  "The project's service does not answer ({own}). Is `swarm up` running there, with this TEMPORAL_ADDRESS?":
    '项目的服务没有响应（{1}）。那边是否已用同一个 TEMPORAL_ADDRESS 运行 `swarm up`？',
  'Joined {name} as {name}, with {list}.': '已作为{2}加入{1}，提供{3}。',
  'Swarm cannot read the list of processes; it needs /proc or `ps`.': 'Swarm 无法读取进程列表；它需要 /proc 或 `ps`。',
  'Temporal has stopped': 'Temporal 已停止',
  'it was asked to stop': '收到了停止请求',
  'Stopping: {own}': '正在停止：{1}',
  'a worker stopped': '一个 worker 停止了',
  'a worker failed: {own}': '一个 worker 出错：{1}',
  'Stopping, since {own}': '正在停止，因为{1}',
  ' Start it, or unset TEMPORAL_ADDRESS to use the embedded server.':
    '请启动它，或取消设置 TEMPORAL_ADDRESS 以使用内置服务器。',
  'Temporal does not answer at {name}.{own} ({text})': 'Temporal 在{1}没有响应。{2}（{3}）',
};
