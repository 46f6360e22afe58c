package rankfill.cli;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rankfill.core.Settings;
import rankfill.core.Solver;
import rankfill.core.internal.Words;
import rankfill.core.internal.fit.Fitter;
import rankfill.core.internal.fit.MeasurementFitter;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelOutline;
import rankfill.internal.backend.Backend;
import rankfill.internal.backend.EngineKind;
import rankfill.internal.backend.FitRequest;
import rankfill.internal.backend.Fitted;
import rankfill.internal.ids.Chunk;
import rankfill.internal.metrics.Assessor;
import rankfill.internal.metrics.Evaluation;
import rankfill.internal.metrics.Goal;
import rankfill.internal.metrics.Holdout;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.modelfolder.Stage;
import rankfill.internal.read.TimeRange;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.summary.Assessment;
import rankfill.internal.summary.Figures;
import rankfill.internal.summary.Sampler;
import rankfill.internal.summary.Summary;

/** Reads, fits, measures on the test entries, and saves. */
final class FitCommand extends Command {
  private final Flag<String> input = flags.path("--input PATH", InputOptions.PATH).required();
  private final Flag<String> output =
      flags.path("--output MODEL", "The model folder to write.").required();
  private final Flag<Boolean> overwrite =
      flags.toggle("--overwrite", "Replace the model that is there.");
  private final AttributeOptions attributes =
      new AttributeOptions(flags, "to learn from, and to place users without entries.");
  private final MeasurementOptions measurements = new MeasurementOptions(flags);
  private final Flag<String> test = flags.path("--test PATH", "Entries to measure the model on.");
  private final Flag<Double> holdout =
      flags.add(
          "--holdout FRACTION",
          Double.class,
          "The share of the input to measure on, and not to fit.");
  private final Flag<Integer> top =
      flags.add(
          "--top K",
          Integer.class,
          "Measure lists of this length. Default: 20 with --implicit, else none.");
  private final Flag<String> labels =
      flags.path("--labels PATH", "A table of item ids and names, for the report's examples.");
  private final Flag<Boolean> json =
      flags.toggle("--json", "Print the summary as one JSON object.");
  private final Flag<String> warmStart = flags.path("--warm-start MODEL", "A model to start from.");
  private final Flag<Boolean> refresh =
      flags.toggle("--refresh", "If there is a model at the output, start from it and replace it.");
  private final Flag<Double> maxWorsening =
      flags.add(
          "--max-worsening X",
          Double.class,
          "Save only if the test RMSE, or with --implicit the NDCG, is at most X worse than the warm-start model's; else fail.");
  private final Flag<String> checkpointDir =
      flags.path("--checkpoint-dir DIR", "Keep checkpoints here, and resume from them.");
  private final Flag<EngineKind> engine =
      flags
          .add("--engine NAME", EngineKind.class, "Either auto, spark or driver. Default: auto.")
          .byDefault(EngineKind.AUTO);
  private final Flag<Integer> blocks =
      flags.add(
          "--blocks N", Integer.class, "The blocks for each side. Default: by size and cores.");
  private final SolverOptions solver = new SolverOptions(flags);
  private final InputOptions reading = new InputOptions(flags);

  @Override
  void check() {
    boolean warm = warmStart.isGiven() || refresh.get();
    boolean tested = test.isGiven() || holdout.isGiven();
    if (measurements.isGiven()) {
      MeasurementFitter.check(solver.toSettings(), warm, !attributes.paths().isEmpty());
      measurements.check(reading, test.isGiven());
    } else {
      Fitter.check(solver.toSettings(), warm, !attributes.paths().isEmpty());
    }
    readOptions();
    require(!test.isGiven() || !holdout.isGiven(), "Give --test or --holdout, not both.");
    require(!warmStart.isGiven() || !refresh.get(), "Give --warm-start or --refresh, not both.");
    require(
        !holdout.isGiven() || (holdout.get() > 0 && holdout.get() < 1),
        "--holdout must lie strictly between 0 and 1, not %s.",
        holdout.orNull());
    requirePositive(blocks);
    requirePositive(top);
    require(!top.isGiven() || tested, "--top needs --test or --holdout.");
    require(
        !maxWorsening.isGiven() || (warm && tested),
        "--max-worsening needs --warm-start or --refresh, and --test or --holdout.");
    require(
        !maxWorsening.isGiven() || !maxWorsening.get().isNaN(),
        "--max-worsening must be a number.");
  }

  @Override
  boolean asksForSpark() {
    return engine.get() == EngineKind.SPARK;
  }

  private ReadOptions readOptions() {
    return reading.toReadOptions(
        solver.toSettings().implicitPrefs()
            ? InputOptions.Needs.EVENTS
            : InputOptions.Needs.WEIGHTS);
  }

  @Override
  <E extends Backend.Entries, M extends ModelOutline> void run(
      Backend<E, M> backend, Console console) throws IOException {
    Settings settings = solver.toSettings();
    KernelChoice.warmUp(settings.solver() == Solver.ADAPTIVE);
    backend.checkSave(output.get(), overwrite.get() || refresh.get());
    require(
        !checkpointDir.isGiven()
            || !backend
                .storage()
                .locate(checkpointDir.get())
                .isWithin(backend.storage().locate(output.get())),
        "--checkpoint-dir must lie outside the model folder.");
    if (measurements.isGiven()) {
      fitMeasurements(backend, console);
      return;
    }
    M start = start(backend, console);
    Map<String, String> names = labels.isGiven() ? backend.readLabels(labels.get()) : Map.of();

    long began = System.nanoTime();
    E given = read(backend, input.get(), readOptions(), console);
    E testing =
        test.isGiven() ? read(backend, test.get(), readOptions().forSecondInput(), console) : null;
    double readSeconds = (System.nanoTime() - began) / 1e9;
    List<String> readWarnings = new ArrayList<>(given.warnings());
    readWarnings.addAll(testing == null ? List.of() : testing.warnings());
    E training = given;
    if (holdout.isGiven()) {
      Backend.Split<E> split = split(backend, given, console);
      training = split.training();
      testing = split.test();
    }

    boolean baseline = testing != null && !settings.implicitPrefs();
    Fitted<M> fitted =
        backend.fit(
            training,
            attributes.paths(),
            new FitRequest<>(
                settings, engine.get(), blocks.orNull(), start, checkpointDir.orNull(), baseline));
    fitted.summary().warnings().forEach(console::warn);
    Summary summary =
        fitted
            .summary()
            .plusWarnings(readWarnings)
            .withInput(new Summary.Input(input.get(), given.detected()), readSeconds);
    if (testing != null) {
      summary =
          assessed(
              summary, backend, fitted, start, new Backend.Split<>(training, testing), console);
    }
    Model sample = backend.excerpt(fitted.model());
    List<Chunk> sampled = backend.entriesOf(training, Sampler.users(sample));
    summary = summary.withExamples(Sampler.examples(sample, sampled).labelled(names));
    checkLabels(labels, names, sample, console);
    save(backend, fitted, summary, console);
  }

  private <E extends Backend.Entries> Backend.Split<E> split(
      Backend<E, ?> backend, E given, Console console) {
    TimeRange times = given.input().times();
    Holdout.Choice choice =
        new Holdout(holdout.get(), solver.toSettings().seed())
            .choice(times, range -> backend.histogram(given, range));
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
    if (times != null && choice.from() != null) {
      console.note(
          String.format(
              Locale.ROOT,
              "The test is on the latest %s (%.1f%%), from %s on.",
              Words.count(tested, "entry"),
              100.0 * tested / given.count(),
              times.format(choice.from())));
    }
    return split;
  }

  private <E extends Backend.Entries, M extends ModelOutline> void fitMeasurements(
      Backend<E, M> backend, Console console) throws IOException {
    E testing =
        test.isGiven() ? read(backend, test.get(), readOptions().forSecondInput(), console) : null;
    Fitted<M> fitted =
        backend.fit(
            measurements.paths(input.get(), readOptions()),
            new FitRequest<>(
                solver.toSettings(),
                engine.get(),
                blocks.orNull(),
                null,
                checkpointDir.orNull(),
                false));
    Summary summary = fitted.summary();
    summary.warnings().forEach(console::warn);
    if (testing != null) {
      // Without lists, nothing asks for training entries.
      summary =
          assessed(
              summary.plusWarnings(testing.warnings()),
              backend,
              fitted,
              null,
              new Backend.Split<>(testing, testing),
              console);
    }
    save(backend, fitted, summary, console);
  }

  private <M extends ModelOutline> void save(
      Backend<?, M> backend, Fitted<M> fitted, Summary summary, Console console)
      throws IOException {
    backend.save(
        new Backend.Saved<>(fitted.model(), Stage.create(), summary),
        output.get(),
        overwrite.get() || refresh.get());
    fitted.clearCheckpoints().run();
    console.print(json.get() ? summary.toJson() : SummaryText.of(summary, output.get()));
  }

  private <M extends ModelOutline> @Nullable M start(Backend<?, M> backend, Console console)
      throws IOException {
    if (refresh.get() && !ModelStore.exists(backend.storage().locate(output.get()))) {
      console.note(
          "There is no model at "
              + output.get()
              + " yet, so the fit starts afresh and is compared with none.");
      return null;
    }
    String path = refresh.get() ? output.get() : warmStart.orNull();
    return path == null ? null : backend.load(path).model();
  }

  private <E extends Backend.Entries, M extends ModelOutline> Summary assessed(
      Summary summary,
      Backend<E, M> backend,
      Fitted<M> fitted,
      @Nullable M start,
      Backend.Split<E> entries,
      Console console) {
    Goal goal = Goal.of(summary.fit().implicit(), top.orNull());
    E known = goal.top() > 0 ? entries.training() : null;
    Evaluation own = backend.evaluate(fitted.model(), goal, entries.test(), known);
    M offsets = fitted.baseline();
    Assessment tested =
        Assessor.assess(
            summary.fit(),
            own,
            offsets == null
                ? null
                : backend.evaluate(offsets, new Goal(true, 0), entries.test(), null),
            start == null ? null : backend.evaluate(start, goal, entries.test(), known));
    List<String> warnings = new ArrayList<>(Assessor.losses(tested, summary.fit()));
    own.unknownIds().ifPresent(warnings::add);
    warnings.forEach(console::warn);
    if (start != null && maxWorsening.isGiven()) {
      checkWorsening(
          tested.test(), requireNonNull(tested.baselines().get(Assessment.WARM_START)), fitted);
    }
    return summary.withAssessment(tested).plusWarnings(warnings);
  }

  private void checkWorsening(Figures now, Figures before, Fitted<?> fitted) {
    boolean byError = now.errors() != null;
    double worsening = byError ? measure(now) - measure(before) : measure(before) - measure(now);
    if (!(worsening <= maxWorsening.get())) {
      // The fit is over, and its checkpoints would be refused by the next one, on other data.
      fitted.clearCheckpoints().run();
      throw new IllegalStateException(
          String.format(
              Locale.ROOT,
              "The new model was not saved: its test %s is %.5f, and the warm-start model's %.5f.",
              byError ? "RMSE" : "NDCG",
              measure(now),
              measure(before)));
    }
  }

  private static double measure(Figures figures) {
    return figures.errors() != null
        ? figures.errors().rmse()
        : requireNonNull(figures.ranking()).ndcg();
  }
}
