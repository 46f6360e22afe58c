package rankfill.cli;

import static rankfill.core.internal.Checks.require;

import java.util.List;
import rankfill.internal.measurements.MeasurementPaths;
import rankfill.internal.read.option.ReadOptions;

/** The flag that makes {@code fit} take linear measurements, and what it rules out. */
final class MeasurementOptions {
  /** Flags about entries, which a fit of measurements has none of. */
  private static final List<String> FOR_ENTRIES = List.of("--holdout", "--top", "--labels");

  /** These name the fields of the values. The other flags for reading apply to entries alone. */
  private static final List<String> FOR_VALUES = List.of("--rating-col", "--weight-col");

  private final Flags flags;
  private final Flag<String> terms;

  MeasurementOptions(Flags flags) {
    this.flags = flags;
    terms =
        flags.path(
            "--measurements PATH",
            "A table of measurement,row,column,coefficient. The input is then one of measurement,value.");
  }

  boolean isGiven() {
    return terms.isGiven();
  }

  /**
   * Refuses the flags that would have no effect.
   *
   * @param tested whether there are test entries, to which the flags for reading apply
   */
  void check(InputOptions reading, boolean tested) {
    for (Flag<?> flag : flags.declared()) {
      require(
          !flag.isGiven() || !FOR_ENTRIES.contains(flag.name()),
          "%s cannot be combined with --measurements. To measure the model's error, give cells to --test.",
          flag.name());
    }
    for (Flag<?> flag : reading.declared()) {
      require(
          !flag.isGiven() || tested || FOR_VALUES.contains(flag.name()),
          "With --measurements, %s applies only to --test. The form of the two tables is detected.",
          flag.name());
    }
  }

  MeasurementPaths paths(String values, ReadOptions options) {
    return new MeasurementPaths(terms.get(), values, options.ratingCol, options.weightCol);
  }
}
