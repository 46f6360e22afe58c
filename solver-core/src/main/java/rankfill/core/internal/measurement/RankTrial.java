package rankfill.core.internal.measurement;

import java.io.Serializable;

/** The rank that a fit ended at, and its error on the held-out measurements. */
public record RankTrial(int rank, double error) implements Serializable {}
