# Build the jar with `mvn package -DskipTests`, then, in this folder:
#
#   databricks bundle deploy --var ratings=table:CATALOG.SCHEMA.RATINGS --var folder=/Volumes/CATALOG/SCHEMA/VOLUME
#   databricks bundle run first_fit          (with the same variables)
#
# From then on, nightly_refresh runs the job of submit/nightly-refresh: a test, a final fit on all
# entries (--final-fit), and the checks of docs/nightly.md. If they refuse the model, the task fails.
# `databricks bundle run nightly_refresh --params force=true` saves it all the same, and the job
# rollback puts the previous model back. A volume has no atomic renames, so Rankfill writes a
# version and a pointer first: see docs/storage.md.
# The job explore runs the notebook, which installs the wheel.
bundle:
  name: rankfill

workspace:
  # Clusters install a jar from a volume, and not from the workspace's files.
  artifact_path: ${var.folder}/artifacts

variables:
  ratings:
    description: A path, or table:NAME
  folder:
    description: A volume, for the model and the libraries
  node_type:
    default: m5d.xlarge
  cluster:
    type: complex
    default:
      spark_version: 17.3.x-scala2.13
      node_type_id: ${var.node_type}
      num_workers: 2
      # Dedicated compute, so that the executors share the fit. See docs/connect.md for the others.
      data_security_mode: SINGLE_USER
      spark_conf:
        spark.driver.extraJavaOptions: --add-modules=jdk.incubator.vector
        spark.executor.extraJavaOptions: --add-modules=jdk.incubator.vector

artifacts:
  rankfill:
    type: jar
    path: .
    build: mkdir -p target && cp ../../spark-job/target/rankfill.jar target/
    files:
      - source: target/rankfill.jar
  wrapper:
    type: whl
    path: .
    build: python3 -m pip wheel --no-deps --wheel-dir target ../../spark-job/python
    files:
      - source: target/*.whl

# The notebook installs the wheel from here.
sync:
  include:
    - target/*.whl

resources:
  jobs:
    first_fit:
      name: Rankfill first fit
      tasks:
        - task_key: fit
          new_cluster: ${var.cluster}
          libraries:
            - jar: target/rankfill.jar
          spark_jar_task:
            main_class_name: rankfill.cli.Main
            parameters:
              - fit
              - --input=${var.ratings}
              - --output=${var.folder}/model
              - --nightly
              - --json

    nightly_refresh:
      name: Rankfill nightly refresh
      max_concurrent_runs: 1
      schedule:
        quartz_cron_expression: 0 0 3 * * ?
        timezone_id: UTC
      parameters:
        - name: force
          default: "false"
      tasks:
        - task_key: refresh
          new_cluster: ${var.cluster}
          libraries:
            - jar: target/rankfill.jar
          spark_jar_task:
            main_class_name: rankfill.cli.Main
            parameters:
              - fit
              - --input=${var.ratings}
              - --output=${var.folder}/model
              - --nightly
              - --json
              - --force={{job.parameters.force}}

    rollback:
      name: Rankfill rollback
      tasks:
        - task_key: rollback
          new_cluster: ${var.cluster}
          libraries:
            - jar: target/rankfill.jar
          spark_jar_task:
            main_class_name: rankfill.cli.Main
            parameters:
              - rollback
              - --model=${var.folder}/model

    explore:
      name: Rankfill notebook
      tasks:
        - task_key: explore
          new_cluster: ${var.cluster}
          libraries:
            - jar: target/rankfill.jar
          notebook_task:
            notebook_path: explore.py

targets:
  default:
    default: true
