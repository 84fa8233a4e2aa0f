#!/bin/sh
# The agent of the backlog benchmark. It adds a function, its name in an import, its test and a changelog entry.
cat >/dev/null
if [ "$SWARM_TURN" = roles ]; then
  echo '{"meeting": false, "assignments": [{"agent": "scripted", "role": "developer"}]}'
  exit
fi
echo >>"$TURNS"
sleep 10

name=${SWARM_RUN#add-}
name=${name%-*}
printf "\nexport function %s() {\n  return '%s';\n}\n" "$name" "$name" >>shop.mjs
tests=$(sed "s| } from './shop.mjs'|, $name&|" shop.test.mjs)
printf "%s\n\ntest('%s', () => {\n  assert.equal(%s(), '%s');\n});\n" "$tests" "$name" "$name" "$name" >shop.test.mjs
printf '# Changelog\n\n- Add %s.\n%s\n' "$name" "$(sed 1,2d CHANGELOG.md)" >CHANGELOG.md
