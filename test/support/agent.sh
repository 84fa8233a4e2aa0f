#!/bin/sh
# The agent of the system tests. It records its turn and its prompt, and then runs the script that the test gave it.
. "$STAGE/gates.sh"
name=$SWARM_TURN
[ "$name" = work ] && name=$SWARM_TASK
cat >"$STAGE/prompts/$$"
echo "$name $SWARM_AGENT $$" >>"$STAGE/turns"

for script in "$STAGE/scripts/$name.$SWARM_AGENT" "$STAGE/scripts/$name"; do
  if [ -e "$script" ]; then
    . "$script"
    exit
  fi
done
echo "$SWARM_TASK" >"$SWARM_TASK.txt"
