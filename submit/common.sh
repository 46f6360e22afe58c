# Shared by the scripts: where Rankfill's parts are, and how to build them.
# shellcheck shell=bash disable=SC2034

root=$(readlink -f "${BASH_SOURCE[0]%/*}/..")
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
if [[ -f $root/pom.xml ]]; then
  jar=$root/spark-job/target/rankfill.jar
  embedded_spark=$root/spark-job/target/spark
else
  jar=$root/lib/rankfill.jar
  embedded_spark=$root/lib/spark
fi

# Java reads arguments and file names in the locale's encoding. That is ASCII in the C locale, to
# which Java also falls back if any LANG or LC_ variable names a locale that is not installed.
case $(locale charmap 2>&1) in *ANSI_X3.4* | *ASCII* | *locale:*) export LC_ALL=C.UTF-8 ;; esac

# fail STATUS MESSAGE
fail() {
  echo "rankfill: $2" >&2
  exit "$1"
}

# Sets java_version, and java_release to text that tells this JVM from others. Starting it to ask
# would double the time of a short command.
find_java() {
  local program
  program=$(command -v "$java") || fail 1 "Java 17 or newer is needed, and $java was not found."
  program=$(readlink -f "$program")
  if [[ -r ${program%/bin/java}/release ]]; then
    java_release=$program$(<"${program%/bin/java}/release")
  else
    java_release=$("$java" -version 2>&1)
  fi
  [[ $java_release =~ (JAVA_VERSION=|version\ )\"(1\.)?([0-9]+) ]] || fail 1 "$java does not tell its version."
  java_version=${BASH_REMATCH[3]}
  ((java_version >= 17)) || fail 1 "Java 17 or newer is needed, and $program is Java $java_version. Set JAVA_HOME."
}

# stale MODULE PRODUCT: whether the product is missing, or older than a source. A folder's time
# shows a deleted source.
stale() {
  [[ ! -f $2 || ! -d $embedded_spark/jars ]] ||
    [[ -n $(cd "$root" && find pom.xml {solver-core,model-files,readers,commands,spark-job,"$1"}/{pom.xml,src/main} \
      spark-job/python/rankfill/*.py -newer "$2" -print -quit) ]]
}

# build_if_needed MODULE PRODUCT
build_if_needed() {
  find_java
  if [[ -f $root/pom.xml ]] && stale "$1" "$2"; then
    command -v mvn >/dev/null || fail 1 "Maven is needed to build Rankfill, and mvn was not found."
    mkdir -p "$root/target"
    (
      # Two commands that start together must not build at once.
      if command -v flock >/dev/null; then flock 9; fi
      stale "$1" "$2" || exit 0
      echo "Building Rankfill; the first build downloads Spark and can take a few minutes." >&2
      cd "$root" || exit
      # Maven would leave an older build's jars beside the new ones.
      [[ ! -d $embedded_spark || -z $(find pom.xml ./*/pom.xml -newer "$embedded_spark") ]] || rm -rf "$embedded_spark"
      mvn -B -q package -pl "$1" -am -Dmaven.test.skip -Dassembly.skipAssembly </dev/null >target/build.log 2>&1 ||
        { tail -n 30 target/build.log >&2 && fail 1 "The build failed; see $root/target/build.log."; }
      touch "$2"
    ) 9>"$root/target/build.lock"
  fi
  # Executors of a local-cluster master need this mark of a Spark home.
  [[ -f $embedded_spark/RELEASE ]] || touch "$embedded_spark/RELEASE" 2>/dev/null || true
}

# Sets cluster_settings to conf/spark-defaults.conf as flags. With --properties-file, spark-submit
# would ignore the site's own defaults.
read_cluster_settings() {
  local key value
  cluster_settings=()
  while read -r key value; do
    [[ $key != spark.* ]] || cluster_settings+=(--conf "$key=$value")
  done <"$root/conf/spark-defaults.conf"
}

# find_job_file ARGUMENT...: prepares a command whose driver will run on the cluster. Sets job_file to
# its --config if that is a file of this machine, and arguments to the command with only the file's name.
find_job_file() {
  [[ ${1-} != serve ]] || fail 2 "serve runs on no cluster. Start it with submit/rankfill on the machine that is to answer."
  local argument previous='' path
  job_file=''
  arguments=()
  for argument; do
    path=${argument#--config=}
    if [[ ($previous == --config || $path != "$argument") && -f ${path#file://} ]]; then
      job_file=$(realpath --no-symlinks -- "${path#file://}")
      arguments+=("${argument%"$path"}${job_file##*/}")
    else
      arguments+=("$argument")
    fi
    previous=$argument
  done
}

# Drops the lines that a JVM prints about its modules before any program runs.
without_jvm_notices() {
  grep --line-buffered -a -v -E '^WARNING: (Using incubator modules|package sun\.security\.action)' || true
}
