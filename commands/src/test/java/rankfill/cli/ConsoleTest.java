package rankfill.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import rankfill.core.internal.solver.Iteration;

class ConsoleTest {
  private long now;

  /** Four seconds of reading and six of fitting, with news every 20 ms, and then a note. */
  private String shown(boolean terminal) {
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    PrintStream stream = new PrintStream(err, true, StandardCharsets.UTF_8);
    try (Console console = new Console(stream, stream, terminal, () -> now)) {
      for (int step = 1; step <= 500; step++) {
        now += 20_000_000;
        if (step <= 200) {
          console.progress("Reading a.csv", step / 200.0);
        } else {
          console.iteration(new Iteration(step - 200, 1, 2, 3, 4));
        }
      }
      console.note("Done.");
    }
    return err.toString(StandardCharsets.UTF_8);
  }

  @Test
  void aLogGetsALineEveryFewSeconds() {
    assertThat(shown(false).lines().map(line -> line.replaceFirst("  rank.*", "")))
        .containsExactly("Reading a.csv: 75%", "iteration   1", "iteration 151", "Done.");
  }

  @Test
  void aTerminalGetsOneLineThatIsRewrittenAndThenErased() {
    String shown = shown(true);
    assertThat(shown)
        .contains("Reading a.csv [##########          ] 50%")
        .endsWith("\r\033[KDone.\n")
        .containsOnlyOnce("\n");
    assertThat(shown.split("\r")).hasSizeBetween(95, 105);
  }
}
