import rankfill.core.Completion;
import rankfill.core.Observations;

/** Fills the gap in a multiplication table. */
public final class Example {
  public static void main(String[] args) {
    double[][] table = {{1, 2, 3, 4}, {2, 4, 6, 8}, {3, 6, Double.NaN, 12}, {4, 8, 12, 16}};
    Completion filled = Completion.fit(Observations.of(table));
    System.out.println("rank " + filled.rank() + ", 3 x 3 = " + Math.round(filled.predict(2, 2)));
  }
}
