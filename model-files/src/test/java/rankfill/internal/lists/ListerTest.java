package rankfill.internal.lists;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelSide;
import rankfill.core.internal.model.Noise;
import rankfill.core.internal.model.RatingTerms;

class ListerTest {
  @Test
  void similarityIsTheCosineAndAnItemWithoutFactorsHasNoList() {
    double[][] features = {{1, 0}, {0, 0}, {0.1, 0.01}, {9, 5}};
    Factors items = Factors.exact(Matrix.of(4, 2, (i, k) -> features[i][k]));
    Ids ids = new Ids();
    List.of("a", "b", "c", "d").forEach(ids::add);
    ModelSide side = new ModelSide(ids, IdType.STRING, items);
    List<String> lists = new ArrayList<>();
    new Lister(new Model(side, side, new RatingTerms(0, Noise.normal(1))), ids, 2, true, List.of())
        .lists(0)
        .forEachRemaining(best -> lists.add(Arrays.toString(best.candidates())));
    assertThat(lists).containsExactly("[2, 3]", "[]", "[0, 3]", "[2, 0]");
  }
}
