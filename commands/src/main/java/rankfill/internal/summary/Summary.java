package rankfill.internal.summary;

import java.io.IOException;
import java.io.Serializable;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.internal.json.Records;

/**
 * The contents of summary.json. Component names, here and in the records below, are its keys and so
 * are public API: add to them, and never rename or remove one.
 *
 * @param fitted when the fit ended, in ISO 8601; null in formats 1 and 2
 * @param input null unless the command line read the entries
 * @param testSet null if there were no test entries, and in formats 1 and 2
 * @param assessment null if there were no test entries
 * @param refresh null unless the model was to replace another, or was held to a limit
 */
public record Summary(
    FitFacts fit,
    @Nullable String fitted,
    Seconds seconds,
    List<String> warnings,
    @Nullable InputOrigin input,
    @Nullable TestSet testSet,
    @Nullable Assessment assessment,
    @Nullable Examples examples,
    @Nullable Refresh refresh)
    implements Serializable {
  /** How long the fit took, from the parsed input to the model, and how long reading took. */
  public record Seconds(double fit, @Nullable Double read) implements Serializable {}

  /** Where the entries came from, and what they were read as. */
  public record InputOrigin(String path, String detected) implements Serializable {}

  /** The summary of a fit that has just ended, after so many seconds. */
  public static Summary of(FitFacts fit, double seconds, List<String> warnings) {
    String now = Instant.ofEpochSecond(System.currentTimeMillis() / 1000).toString();
    return new Summary(
        fit, now, new Seconds(seconds, null), warnings, null, null, null, null, null);
  }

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

  public Summary withInput(@Nullable InputOrigin read, double readSeconds) {
    Seconds both = new Seconds(seconds.fit, readSeconds);
    return new Summary(fit, fitted, both, warnings, read, testSet, assessment, examples, refresh);
  }

  public Summary withTest(@Nullable TestSet drawn, Assessment tested) {
    return new Summary(fit, fitted, seconds, warnings, input, drawn, tested, examples, refresh);
  }

  public Summary withExamples(Examples sampled) {
    return new Summary(
        fit, fitted, seconds, warnings, input, testSet, assessment, sampled, refresh);
  }

  public Summary withRefresh(Refresh decided) {
    return new Summary(
        fit, fitted, seconds, warnings, input, testSet, assessment, examples, decided);
  }

  /** The summary of a final fit that went on from this one. The test figures stay this one's. */
  public Summary continuedBy(Summary last) {
    Seconds both = new Seconds(seconds.fit + last.seconds.fit, seconds.read);
    return new Summary(
        fit.continuedBy(last.fit),
        last.fitted,
        both,
        warnings,
        input,
        testSet,
        assessment,
        examples,
        refresh);
  }

  /** The summary with these warnings after its own. */
  public Summary plusWarnings(List<String> more) {
    List<String> all = new ArrayList<>(warnings);
    all.addAll(more);
    return new Summary(
        fit, fitted, seconds, List.copyOf(all), input, testSet, assessment, examples, refresh);
  }
}
