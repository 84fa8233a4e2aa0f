#!/bin/sh
# The agent of the chaos test. It behaves in ways that make recovery hard, and records when another agent works on its file.
prompt=$(cat)
echo "$SWARM_TURN" >>"$CHAOS/starts"
sleep 0.3

task() { printf '{"id":"%s","prompt":"Add a line","files":["%s.*"],"after":[%s]}' "$1" "${1%?}" "$2"; }
landed() { "$REAL_GIT" show "HEAD:$1"; }
role() { printf '{"agent":"%s","role":"developer"}' "$1"; }

case "$SWARM_TURN:$SWARM_MEETING" in
roles:*) echo "{\"meeting\":true,\"assignments\":[$(role one),$(role two)]}" ;;
review:*) echo '{"verdict":"accept"}' ;;
*:planning) echo "{\"proposal\":\"Four lines\",\"tasks\":[$(task a1),$(task a2),$(task b1),$(task c1 '"a1"')]}" ;;
*:review) echo '{"proposal":"It is sound"}' ;;
work:*)
  file=${SWARM_TASK%?}
  # With optimistic leases, only the prompt says whether this task holds its files.
  case "$LEASES $prompt" in exclusive* | *'These are yours to change'*)
    if read -r rival <"$CHAOS/holder-$file" && ps -o args= -p "$rival" | grep -q chaos/agent.sh; then
      echo "$SWARM_RUN $SWARM_TASK" >>"$CHAOS/overlaps"
    fi 2>/dev/null
    echo $$ >"$CHAOS/holder-$file"
    ;;
  esac

  # A server that it forgets, with no parent, session or environment of Swarm's.
  (env -i CHAOS_AGENT="$CHAOS" $SETSID /bin/sh -c 'while [ -d "$CHAOS_AGENT" ]; do sleep 5; done' >/dev/null 2>&1 &)

  # It starts from the branch's version of each file, so that a repeated turn makes its change only once.
  lines=$(landed "$file.txt") && printf '%s\n' "$lines" "$SWARM_RUN $SWARM_TASK" >"$file.txt" || exit
  if [ "$file" = a ]; then count=$(landed a.count) && echo $((count + 1)) >a.count || exit; fi
  if [ "$LEASES" = optimistic ]; then
    names=$(landed names) && echo "$names, $SWARM_RUN/$SWARM_TASK" >names || exit
  fi
  # Its first try at one task breaks the check.
  if [ "$file" = b ] && [ "$SWARM_ATTEMPT" = 1 ]; then touch b.broken; else rm -f b.broken; fi
  sleep 0.6
  ;;
esac
