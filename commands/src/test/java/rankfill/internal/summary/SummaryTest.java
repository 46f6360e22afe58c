package rankfill.internal.summary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.core.InvalidInputException;
import rankfill.internal.json.Records;

class SummaryTest {
  @Test
  void everyReleasedKeyIsReadAndWrittenBack() throws IOException {
    Summary summary = Summaries.released();
    assertThat(summary.fit().entries()).isEqualTo(5_000_000_000L);
    assertThat(summary.assessment().test())
        .isEqualTo(new Figures(9, 1, new Figures.Errors(0.9, 0.7, null), null));
    Map<?, ?> written = (Map<?, ?>) Records.parse(summary.toJson());
    ((Map<?, ?>) Records.parse(Summaries.RELEASED))
        .forEach((key, value) -> assertThat(written.get(key)).as("%s", key).isEqualTo(value));
  }

  @Test
  void keysOfLaterReleasesArePassedOver() throws IOException {
    assertThat(Summary.parse(Summaries.RELEASED.replace("\"rank\"", "\"later\":[{}],\"rank\"")))
        .isEqualTo(Summaries.released());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "[]", "{}", "{\"solver\":\"adaptive\"", "{\"solver\":3,\"rank\":\"x\"}"})
  void aDamagedSummaryIsRefused(String text) {
    assertThatThrownBy(() -> Summary.stored(text, "folder"))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("folder is damaged");
  }
}
