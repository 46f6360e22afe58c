package rankfill.internal.backend;

/** Where the passes over the entries run. */
public enum EngineKind {
  /** On the driver for small inputs, where a Spark job costs more than the pass; else on Spark. */
  AUTO,
  SPARK,
  DRIVER
}
