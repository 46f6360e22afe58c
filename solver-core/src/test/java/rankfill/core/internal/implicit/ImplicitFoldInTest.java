package rankfill.core.internal.implicit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.core.Problems;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.dense.RowData;
import rankfill.core.internal.fit.FoldIn;
import rankfill.core.internal.model.CommonTerms;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.ImplicitTerms;
import rankfill.core.internal.model.ImplicitWeights;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.Terms;

class ImplicitFoldInTest {
  @ParameterizedTest
  @ValueSource(doubles = {-0.05, 0.1})
  void itemsWithoutEntriesDoNotChangeANewUser(double popularityExponent) {
    SplittableRandom random = new SplittableRandom(1);
    Factors fitted =
        Factors.exact(Problems.random(40, 4, random)).withCounts(random.ints(40, 5, 900).toArray());
    Factors placed = Factors.exact(Problems.random(400, 4, random)).withCounts(new int[400]);

    double[] before = newUser(fitted, popularityExponent);
    double[] after = newUser(RowData.joined(List.of(fitted, placed)), popularityExponent);

    assertThat(Arrays.stream(before).map(Math::abs).sum()).isGreaterThan(0.01);
    assertThat(after).containsExactly(before, within(1e-7));
  }

  private static double[] newUser(Factors items, double popularityExponent) {
    ImplicitWeights weights = new ImplicitWeights(0.3, popularityExponent, 0, 0.1, 1, false);
    Terms terms = new ImplicitTerms(new CommonTerms(0, false), weights, 1);
    return FoldIn.of(Model.numbered(Factors.exact(new Matrix(1, 4)), items, terms))
        .update(Factors.exact(new Matrix(1, 4)), new int[] {1, 5, 8}, new double[] {1, 1, 1})
        .features(0);
  }
}
