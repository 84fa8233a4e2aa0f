import { expect, test } from 'vitest';
import { classOfCall, classOfRequest } from '../../../src/core/turns/call-classes.js';

test.for([
  ['Confidential: add the merger terms', 'local_privacy'],
  ['Fix the payroll export. Use local models only.', 'local_privacy'],
  ['修复薪资导出，只用本地模型', 'local_privacy'],
  ['Update the docs as cheaply as possible', 'cost_sensitive'],
  ['Add a privacy page and a cheap plan', null],
  ['Make the field private', null],
])('the request "%s" has the call class %s', ([request, wanted]) => {
  expect(classOfRequest(request)).toBe(wanted);
});

test.for([
  [{}, 'chair', '', 'complex_reasoning'],
  [{}, 'work', 'Add login rate limiting', 'code_generation'],
  [{}, 'work', 'Fix the typo in README.md', 'simple_task'],
  [{}, 'work', 'Rename the lock to end the deadlock', 'complex_reasoning'],
  [{ attachments: [{}] }, 'work', 'Fix the typo', 'multimodal'],
  [{ attachments: [{}], class: 'local_privacy' }, 'roles', '', 'local_privacy'],
])('in a run with %j, a %s turn on "%s" has the call class %s', ([run, kind, task, wanted]) => {
  expect(classOfCall({ class: null, attachments: [], ...run }, kind, task)).toBe(wanted);
});
