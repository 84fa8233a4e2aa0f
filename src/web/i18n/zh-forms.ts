// The Chinese texts for the forms for a plan and for a run's options.
import type { enForms } from './en-forms.js';

export const zhForms: typeof enForms = {
  plan: {
    task: (number) => `任务 ${number}`,
    prompt: '要做什么',
    id: 'ID',
    agent: 'Agent',
    anyAgent: '不限',
    after: '依赖的任务，用逗号分隔',
    files: '文件，用逗号分隔',
    checks: '检查，每行一条',
    add: '添加任务',
    remove: '移除任务',
  },
  options: {
    agent: 'Agent',
    class: '模型类别',
    verify: '验证',
    bestOf: '候选方案数',
    budget: '预算',
    budgetHint: '5 或 tokens=2m',
    branch: '团队分支',
    automatic: '自动',
    asSet: '默认',
    verifying: { yes: '验证', no: '不验证' },
    classes: {
      complex_reasoning: '复杂推理',
      code_generation: '代码生成',
      simple_task: '简单任务',
      cost_sensitive: '低成本',
      local_privacy: '仅限本地模型',
      multimodal: '图像',
    },
    approvePlan: '计划须经我批准',
    despiteFailingChecks: '检查原本就失败时仍继续',
    attach: '附加图片',
    detach: (name) => `移除 ${name}`,
    ownPlan: '如果你添加了任务，它们就是计划，请求只作为 Agent 的背景信息。',
  },
};
