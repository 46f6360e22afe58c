package rankfill.internal.backend;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import rankfill.internal.summary.Summary;

/**
 * The result of a fit.
 *
 * @param summary has the fit's warnings, which have not been shown yet
 * @param baseline the offsets-only model, if it was asked for
 * @param clearCheckpoints to be run once the model is safe
 */
public record Fitted<M>(M model, Summary summary, @Nullable M baseline, Runnable clearCheckpoints) {
  public Fitted<M> with(M other) {
    return new Fitted<>(other, summary, baseline, clearCheckpoints);
  }

  /** The same result, with its models in another form. */
  public <N> Fitted<N> map(Function<M, N> convert) {
    return new Fitted<>(
        convert.apply(model),
        summary,
        baseline == null ? null : convert.apply(baseline),
        clearCheckpoints);
  }
}
