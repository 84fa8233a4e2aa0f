// The English texts for the forms for a plan and for a run's options.
import type { CallClass } from '../../core/turns/call-classes.js';

export const enForms = {
  plan: {
    task: (number: number) => `Task ${number}`,
    prompt: 'What to do',
    id: 'Id',
    agent: 'Agent',
    anyAgent: 'Any',
    after: 'After these tasks, separated by commas',
    files: 'Files, separated by commas',
    checks: 'Checks, one on each line',
    add: 'Add a task',
    remove: 'Remove the task',
  },
  options: {
    agent: 'Agent',
    class: 'Kind of model',
    verify: 'Verification',
    bestOf: 'Best of',
    budget: 'Budget',
    budgetHint: '5 or tokens=2m',
    branch: 'Team branch',
    automatic: 'Automatic',
    asSet: 'Default',
    verifying: { yes: 'Verify', no: 'Do not verify' },
    classes: {
      complex_reasoning: 'Complex reasoning',
      code_generation: 'Code generation',
      simple_task: 'Simple task',
      cost_sensitive: 'Low cost',
      local_privacy: 'Local models only',
      multimodal: 'Images',
    } satisfies Record<CallClass, string>,
    approvePlan: 'Let me approve the plan',
    despiteFailingChecks: 'Go on if the checks already fail',
    attach: 'Attach images',
    detach: (name: string) => `Remove ${name}`,
    ownPlan: 'If you add tasks, they are the plan, and the request is only background for the agents.',
  },
};
