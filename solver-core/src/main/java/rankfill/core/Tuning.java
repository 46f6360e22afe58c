package rankfill.core;

/** The paper's two presets for the stopping tolerance and the λ strategy. */
public enum Tuning {
  /** Tolerance 1e-7; 20 values of λ; δ₁ = 1, δ₂ = 3. */
  SIMULATED,
  /** Tolerance 1e-4; 50 values of λ; δ₁ = 0.1, δ₂ = 1. */
  REAL
}
