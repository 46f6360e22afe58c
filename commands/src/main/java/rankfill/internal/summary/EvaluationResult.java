package rankfill.internal.summary;

import org.jspecify.annotations.Nullable;

/**
 * What {@code evaluate --json} prints: the keys of a summary's {@code test} and, if lists were
 * judged, also the whole comparison as a summary has it.
 */
public record EvaluationResult(
    long entries,
    long unseen,
    Figures.@Nullable Errors errors,
    Figures.@Nullable Ranking ranking,
    @Nullable Figures withRepeats,
    @Nullable Assessment assessment) {
  public static EvaluationResult of(Assessment tested) {
    Figures test = tested.test();
    return new EvaluationResult(
        test.entries(),
        test.unseen(),
        test.errors(),
        test.ranking(),
        test.withRepeats(),
        test.ranking() == null ? null : tested);
  }
}
