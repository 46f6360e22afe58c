# Shared by the checks that run Rankfill on a cluster. Each of those defines its scenarios as
# functions, and runs all of them or the ones that its arguments name.
# shellcheck shell=bash disable=SC2034

# Sets SPARK_HOME to PySpark's Spark, which has the real spark-submit and the YARN client.
find_spark() {
  local locate='import importlib.util as u; print(u.find_spec("pyspark").submodule_search_locations[0])'
  SPARK_HOME=$("$(.ci/python)" -c "$locate")
  export SPARK_HOME
}

# Many JVMs share few cores and live for seconds, so only the vector kernels are worth optimising.
brief_jvm="-XX:+UseSerialGC -XX:-UsePerfData -XX:CompileCommand=quiet -XX:Tier4InvocationThreshold=200000"
brief_jvm+=" -XX:Tier4MinInvocationThreshold=20000 -XX:Tier4CompileThreshold=500000 -XX:Tier4BackEdgeThreshold=1000000"
brief_jvm+=" -XX:CompileCommand=CompileThresholdScaling,rankfill.core.internal.kernel.Vector*::*,0.01"

# Every wait has this limit, in seconds. It is far above the need, for slow machines.
patience=${PATIENCE:-600}

fail() {
  echo "FAILED: $1"
  tail -n 40 "${scratch:?}/out" "$scratch/err" 2>/dev/null
  exit 1
}

# start COMMAND...: runs it in the background, with its output in $scratch/out and $scratch/err.
start() {
  timeout --kill-after 10 "$patience" "$@" >"$scratch/out" 2>"$scratch/err" </dev/null &
  running=$!
}

# finish STATUS: waits for the command that was started, which must exit with this status.
finish() {
  local status=0
  wait "$running" || status=$?
  running=''
  ((status == $1)) || fail "Expected the exit code $1, and got $status."
}

# expect STATUS COMMAND...
expect() {
  start "${@:2}"
  finish "$1"
}

# said PATTERN: the last command's messages must hold it.
said() {
  grep -qE -- "$1" "$scratch/err" || fail "Expected the message: $1"
}

# await COMMAND...: waits until it succeeds. Meanwhile a command that was started must keep running.
await() {
  local deadline=$((SECONDS + patience))
  until "$@" >/dev/null 2>&1; do
    ((SECONDS < deadline)) || fail "Waited in vain for: $*"
    [[ -z ${running-} ]] || kill -0 "$running" 2>/dev/null || fail "The command ended before: $*"
    sleep 0.2
  done
}

# holds EXPRESSION FILE...: a Python expression must be true of these JSON files, named a and b.
holds() {
  python3 -c 'import json, sys
sys.exit(not eval(sys.argv[1], dict(zip("ab", (json.load(open(f)) for f in sys.argv[2:])))))' "$@" ||
    fail "Expected of ${*:2}: $1"
}

# run_scenarios "ALL" [CHOSEN...]
run_scenarios() {
  local scenario chosen=("${@:2}") began
  (($# > 1)) || read -ra chosen <<<"$1"
  for scenario in "${chosen[@]}"; do
    [[ " $1 " == *" $scenario "* ]] || fail "There is no scenario $scenario. Choose from: $1."
    began=$SECONDS
    "$scenario"
    echo "$scenario: passed in $((SECONDS - began)) s"
  done
}
