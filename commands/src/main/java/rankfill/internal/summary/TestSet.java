package rankfill.internal.summary;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * How the test entries were drawn.
 *
 * @param fraction the share of the input that was held out; null for a file
 * @param from the time of the first entry that was held out, as text; null without times
 * @param path the file; null for a holdout
 * @param finalFit whether the fit went on with the test entries after they had judged it
 */
public record TestSet(
    TestOrigin source,
    @Nullable Double fraction,
    @Nullable String from,
    @Nullable String path,
    boolean finalFit)
    implements Serializable {
  /** Where test entries come from. */
  public enum TestOrigin {
    /** The input's pairs whose ids have a small hash. */
    HASH,
    /** The input's latest entries. */
    LATEST,
    /** A second input. */
    FILE
  }
}
