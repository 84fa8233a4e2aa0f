#!/bin/sh
# The agent of the chaos test. It behaves in ways that make recovery hard, and records when another agent works on its file.
cat >/dev/null
echo "$SWARM_TURN" >>"$CHAOS/starts"
sleep 0.3

task() { printf '{"id":"%s","prompt":"Add a line","files":["%s.*"],"after":[%s]}' "$1" "${1%?}" "$2"; }
role() { printf '{"agent":"%s","role":"developer"}' "$1"; }

case "$SWARM_TURN:$SWARM_MEETING" in
roles:*) echo "{\"meeting\":true,\"assignments\":[$(role one),$(role two)]}" ;;
review:*) echo '{"verdict":"accept"}' ;;
*:planning) echo "{\"proposal\":\"Four lines\",\"tasks\":[$(task a1),$(task a2),$(task b1),$(task c1 '"a1"')]}" ;;
*:review) echo '{"proposal":"It is sound"}' ;;
work:*)
  file=${SWARM_TASK%?}
  if read -r rival <"$CHAOS/holder-$file" && ps -o args= -p "$rival" | grep -q chaos/agent.sh; then
    echo "$SWARM_RUN $SWARM_TASK" >>"$CHAOS/overlaps"
  fi 2>/dev/null
  echo $$ >"$CHAOS/holder-$file"

  # A server that it forgets, with no parent, session or environment of Swarm's.
  (env -i CHAOS_AGENT="$CHAOS" $SETSID /bin/sh -c 'while [ -d "$CHAOS_AGENT" ]; do sleep 5; done' >/dev/null 2>&1 &)

  grep -qs "^$SWARM_RUN $SWARM_TASK$" "$file.txt" || echo "$SWARM_RUN $SWARM_TASK" >>"$file.txt"
  # Its first try at one task breaks the check.
  if [ "$file" = b ] && [ "$SWARM_ATTEMPT" = 1 ]; then touch b.broken; else rm -f b.broken; fi
  sleep 0.6
  ;;
esac
