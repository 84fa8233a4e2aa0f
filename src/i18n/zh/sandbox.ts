export const SANDBOX = {
  sandbox: '沙箱',
  '{name} is no longer set': '已不再设置{1}',
  'sandbox.{name} allows {text}': 'sandbox.{1}允许{2}',
  'off, so agents can do all that you can': '已关闭，因此你能做的事 Agent 都能做',
  'on; the network is open': '已开启；网络不受限制',
  'on; programs can reach only their own vendor': '已开启；程序只能访问自己的供应商',
  'on; programs can reach only their own vendor and {list}': '已开启；程序只能访问自己的供应商和{1}',
  'Agents can do all that you can.': '你能做的事 Agent 都能做。',
  'Add `sandbox: true` to {name} to confine them, or `sandbox: false` to keep this.':
    '在{1}中添加 `sandbox: true` 可以限制它们，添加 `sandbox: false` 则保持现状。',
  '{name} asks for a sandbox, but none can be started here.': '{1}要求使用沙箱，但这里无法启动沙箱。',
  'To run agents without a sandbox, set `sandbox: false`.':
    '如需在没有沙箱的情况下运行 Agent，请设置 `sandbox: false`。',
  'The sandbox needs bubblewrap. Install it with `apt install bubblewrap`, or with the package manager of your system.':
    '沙箱需要 bubblewrap。请用 `apt install bubblewrap` 或系统的包管理器安装。',
  'The sandbox needs Linux with bubblewrap, or macOS with sandbox-exec.':
    '沙箱需要带有 bubblewrap 的 Linux，或带有 sandbox-exec 的 macOS。',
  'It needs user namespaces, which Ubuntu 24.04 and most containers refuse by default. See docs/sandbox.md in Swarm.':
    '它需要用户命名空间，而 Ubuntu 24.04 和大多数容器默认不允许。请参阅 Swarm 的 docs/sandbox.md。',
  'A test program {own}.': '测试程序{1}。',
  'The sandbox did not confine a test program as it should.': '沙箱没有按预期限制测试程序。',
  'expected a host such as example.com, *.example.com or example.com:8443':
    '应为主机名，例如 example.com、*.example.com 或 example.com:8443',
  'The sandbox blocked a write to {text}. To allow it, add it to `sandbox.write`.':
    '沙箱阻止了对{1}的写入。如需允许，请将它加入 `sandbox.write`。',
  'The sandbox hides {text}. To show it, add it to `sandbox.read`.':
    '沙箱隐藏了{1}。如需显示，请将它加入 `sandbox.read`。',
  'The sandbox blocked port {n} of this machine. To allow it, add it to `sandbox.ports`.':
    '沙箱阻止了对本机端口{1}的访问。如需允许，请将它加入 `sandbox.ports`。',
  'The sandbox blocked the host {name}. To allow it, add it to `sandbox.network`.':
    '沙箱阻止了对主机{1}的访问。如需允许，请将它加入 `sandbox.network`。',
  'In the sandbox, programs reach other hosts only through the proxy in HTTPS_PROXY. For a program that cannot, set `sandbox.share_network` to true.':
    '在沙箱中，程序只能通过 HTTPS_PROXY 中的代理访问其他主机。如果某个程序做不到，请将 `sandbox.share_network` 设为 true。',
};
