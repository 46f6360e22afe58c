package rankfill.internal.ids;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import rankfill.core.internal.model.Factors;
import rankfill.core.internal.model.Ids;

class IdsTest {
  @Test
  void aWholeNumberFindsTheSpellingThatFormat1Kept() {
    Ids stored = new Ids();
    stored.add("17850.0");
    stored.add("7.0");
    stored.add("7");
    assertThat(stored.indexOf(17850)).isZero();
    assertThat(stored.indexOf("17850")).isZero();
    assertThat(stored.indexOf("17850.0")).isZero();
    assertThat(stored.indexOf(7L)).isEqualTo(2);
    assertThat(stored.indexOf("017850")).isEqualTo(Factors.UNKNOWN);
  }
}
