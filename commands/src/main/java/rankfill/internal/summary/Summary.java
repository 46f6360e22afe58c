package rankfill.internal.summary;

import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.internal.json.Records;

/**
 * The contents of summary.json. Component names, here and in the records below, are its keys and so
 * are public API: add to them, and never rename or remove one.
 *
 * @param input null unless the command line read the entries
 * @param assessment null if there were no test entries
 */
public record Summary(
    FitFacts fit,
    Seconds seconds,
    List<String> warnings,
    @Nullable Input input,
    @Nullable Assessment assessment,
    @Nullable Examples examples)
    implements Serializable {
  /** How long the fit took, from the parsed input to the model, and how long reading took. */
  public record Seconds(double fit, @Nullable Double read) implements Serializable {}

  /** Where the entries came from, and what they were read as. */
  public record Input(String path, String detected) implements Serializable {}

  /**
   * Reads the summary of any release.
   *
   * @throws IOException if the text is not a summary
   */
  public static Summary parse(String json) throws IOException {
    Summary summary = Records.read(json, Summary.class);
    if (summary.fit == null || summary.seconds == null) {
      throw new IOException("the summary is incomplete");
    }
    return summary;
  }

  /** Reads a model folder's summary, or refuses the model as damaged. */
  public static Summary stored(String json, Object folder) {
    try {
      return parse(json);
    } catch (IOException e) {
      throw new InvalidInputException(
          "The model " + folder + " is damaged: in its summary, " + e.getMessage(), e);
    }
  }

  /** One line of JSON. */
  public String toJson() {
    return Records.write(this);
  }

  public Summary withInput(Input read, double readSeconds) {
    return new Summary(
        fit, new Seconds(seconds.fit, readSeconds), warnings, read, assessment, examples);
  }

  public Summary withAssessment(Assessment tested) {
    return new Summary(fit, seconds, warnings, input, tested, examples);
  }

  public Summary withExamples(Examples sampled) {
    return new Summary(fit, seconds, warnings, input, assessment, sampled);
  }

  /** The summary with these warnings after its own. */
  public Summary plusWarnings(List<String> more) {
    List<String> all = new ArrayList<>(warnings);
    all.addAll(more);
    return new Summary(fit, seconds, List.copyOf(all), input, assessment, examples);
  }
}
