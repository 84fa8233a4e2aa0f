# What Swarm sets on its embedded server. Temporal's defaults suit a large cluster, and cost 200 ms a signal.
history.transferProcessorMaxPollRPS: [{ value: 1000 }]
history.timerProcessorMaxPollRPS: [{ value: 1000 }]
history.timerProcessorMaxTimeShift: [{ value: 10ms }]
matching.numTaskqueueReadPartitions: [{ value: 1 }]
matching.numTaskqueueWritePartitions: [{ value: 1 }]
limit.historyCount.suggestContinueAsNew: [{ value: 2000 }]
