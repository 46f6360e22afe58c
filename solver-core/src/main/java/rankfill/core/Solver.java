package rankfill.core;

/** The algorithm that fits the model. */
public enum Solver {
  /** Offsets, estimated shrinkage and per-row steps. It needs no tuning, and is the default. */
  ADAPTIVE,
  /** The paper's Algorithm 1, on the capped-ℓ1 relaxation of the column count. */
  RELAXED,
  /** The paper's Algorithm 2, on the column count itself. */
  DIRECT,
  /** Algorithm 2 with fixed steps and no sparsity consistency. */
  PALM
}
