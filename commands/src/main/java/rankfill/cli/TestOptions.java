package rankfill.cli;

import static rankfill.core.internal.Checks.require;

import java.util.Locale;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Words;
import rankfill.internal.backend.Backend;
import rankfill.internal.metrics.Goal;
import rankfill.internal.metrics.Holdout;
import rankfill.internal.read.TimeRange;
import rankfill.internal.refresh.FitEntries;
import rankfill.internal.summary.TestSet;

/** The flags that say which entries a fit is tested on, and what becomes of them afterwards. */
final class TestOptions {
  private static final double NIGHTLY_HOLDOUT = 0.02;

  final Flag<String> file;
  private final Flag<Double> holdout;
  private final Flag<Integer> top;
  private final Flag<Boolean> finalFit;

  TestOptions(Flags flags) {
    file = flags.path("--test PATH", "Entries to measure the model on.");
    holdout =
        flags.add(
            "--holdout FRACTION",
            Double.class,
            "The share of the input to measure on, and not to fit.");
    top =
        flags.add(
            "--top K",
            Integer.class,
            "Measure lists of this length. Default: 20 with --implicit, else none.");
    finalFit =
        flags.toggle("--final-fit", "After the test, go on with all entries, and save that model.");
  }

  /** Gives the flags that were left out the values of the nightly job. */
  void useNightlyDefaults() {
    holdout.byDefault(NIGHTLY_HOLDOUT);
    finalFit.byDefault(true);
  }

  boolean isTested() {
    return file.isGiven() || holdout.orNull() != null;
  }

  void check() {
    require(!file.isGiven() || !holdout.isGiven(), "Give --test or --holdout, not both.");
    require(
        !holdout.isGiven() || (holdout.get() > 0 && holdout.get() < 1),
        "--holdout must lie strictly between 0 and 1, not %s.",
        holdout.orNull());
    Command.requirePositive(top);
    require(!top.isGiven() || isTested(), "--top needs --test or --holdout.");
    require(
        !finalFit.get() || isTested(),
        "--final-fit needs --test or --holdout. Without them, a fit has all entries anyway.");
  }

  boolean hasFinalFit() {
    return finalFit.get();
  }

  Goal goal(boolean implicit) {
    return Goal.of(implicit, top.orNull());
  }

  /**
   * Divides the entries into those to fit and those to test on.
   *
   * @param inFile the entries of {@code --test}, if that was given
   */
  <E extends Backend.Entries> FitEntries<E> divide(
      Backend<E, ?> backend, E given, @Nullable E inFile, long seed, Console console) {
    if (inFile != null) {
      require(
          !finalFit.get() || given.input().times() == null,
          "--final-fit cannot take in a --test file, whose times are not read. Put all entries in the input, and use --holdout.");
      return new FitEntries<>(
          finalFit.get() ? backend.join(given, inFile) : given,
          given,
          inFile,
          new TestSet(TestSet.TestOrigin.FILE, null, null, file.get(), finalFit.get()));
    }
    if (!isTested()) {
      return new FitEntries<>(given, given, null, null);
    }
    TimeRange times = given.input().times();
    Holdout.Choice choice =
        new Holdout(holdout.get(), seed).choice(times, range -> backend.histogram(given, range));
    Backend.Split<E> split = backend.split(given, choice);
    long tested = split.test().count();
    require(
        tested > 0 && split.training().count() > 0,
        "--holdout %s leaves nothing to %s: %s.",
        holdout.get(),
        tested > 0 ? "fit" : "test on",
        times != null
            ? "all entries have the same time"
            : (given.count() == 1 ? "there is only " : "there are only ")
                + Words.count(given.count(), "entry"));
    String from = times == null || choice.from() == null ? null : times.format(choice.from());
    if (from != null) {
      console.note(
          String.format(
              Locale.ROOT,
              "The test is on the latest %s (%.1f%%), from %s on.",
              Words.count(tested, "entry"),
              100.0 * tested / given.count(),
              from));
    }
    TestSet.TestOrigin source = from == null ? TestSet.TestOrigin.HASH : TestSet.TestOrigin.LATEST;
    return new FitEntries<>(
        given,
        split.training(),
        split.test(),
        new TestSet(source, holdout.get(), from, null, finalFit.get()));
  }
}
