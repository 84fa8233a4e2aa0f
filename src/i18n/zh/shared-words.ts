// The web app imports these directly, so that it shows them without loading the whole catalogue.

/** The statuses of runs, tasks, meetings, people and deliveries. */
export const STATUSES = {
  queued: '排队中',
  running: '进行中',
  waiting: '等待中',
  paused: '已暂停',
  completed: '已完成',
  failed: '失败',
  cancelled: '已取消',
  pending: '未开始',
  landing: '合入中',
  landed: '已合入',
  skipped: '已跳过',
  consensus: '达成共识',
  dissent: '保留异议',
  escalated: '交人决定',
  no_quorum: '人数不足',
  online: '在线',
  applied: '已应用',
  discarded: '已丢弃',
  reverted: '已撤销',
};

export const FINDING_STATUSES = { open: '未解决', fixed: '已修复', answered: '已答复', unconfirmed: '未能复现' };

/** The names of the default stages and meetings. */
export const STAGE_NAMES = { planning: '规划', approval: '批准', build: '实现', review: '评审' };
