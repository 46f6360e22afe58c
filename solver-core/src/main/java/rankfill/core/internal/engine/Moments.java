package rankfill.core.internal.engine;

import java.io.Serializable;

/** A weighted mean and the squared deviations from it, merged in a way that cancels no digits. */
public final class Moments implements Serializable {
  private static final long serialVersionUID = 1L;

  public double weight;
  public double mean;
  public double squares;

  /** Takes in a group of values, given by the same three numbers. */
  public void add(double moreWeight, double itsMean, double itsSquares) {
    if (moreWeight > 0) {
      double gap = itsMean - mean;
      double share = moreWeight / (weight + moreWeight);
      squares += itsSquares + gap * gap * weight * share;
      mean += gap * share;
      weight += moreWeight;
    }
  }

  public double deviation() {
    return Math.sqrt(squares / weight);
  }
}
