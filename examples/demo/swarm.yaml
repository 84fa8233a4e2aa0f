# The demo's team. Each agent is the same small program, which follows a script and calls no model.
version: 1
agents:
  - { id: scripted-1, adapter: command, command: [node, scripted-agents/agent.js] }
  - { id: scripted-2, adapter: command, command: [node, scripted-agents/agent.js] }
  - { id: scripted-3, adapter: command, command: [node, scripted-agents/agent.js] }
checks: [node --test]
leases: optimistic
verify: true
protect: [scripted-agents/**]
# Without this setting, Swarm would use an API key from your environment to assign roles and chair the meetings.
models: { fallbacks: [agent/scripted-1] }
