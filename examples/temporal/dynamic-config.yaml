# The settings that Swarm uses for its embedded server.
# Temporal's defaults suit a large cluster, and add 200 ms to each signal.
history.transferProcessorMaxPollRPS: [{ value: 1000 }]
history.timerProcessorMaxPollRPS: [{ value: 1000 }]
history.timerProcessorMaxTimeShift: [{ value: 10ms }]
matching.numTaskqueueReadPartitions: [{ value: 1 }]
matching.numTaskqueueWritePartitions: [{ value: 1 }]
limit.historyCount.suggestContinueAsNew: [{ value: 2000 }]
