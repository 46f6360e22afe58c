package rankfill.cli;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rankfill.core.Settings;
import rankfill.core.Solver;
import rankfill.core.internal.Lazy;
import rankfill.core.internal.fit.Fitter;
import rankfill.core.internal.fit.MeasurementFitter;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelOutline;
import rankfill.core.internal.option.SolverKind;
import rankfill.core.internal.solver.StartUse;
import rankfill.internal.backend.Backend;
import rankfill.internal.backend.EngineKind;
import rankfill.internal.backend.FitRequest;
import rankfill.internal.backend.Fitted;
import rankfill.internal.metrics.Assessor;
import rankfill.internal.metrics.EntrySample;
import rankfill.internal.metrics.Goal;
import rankfill.internal.metrics.HashSample;
import rankfill.internal.modelfolder.PreviousModel;
import rankfill.internal.modelfolder.Stage;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.refresh.FitEntries;
import rankfill.internal.refresh.PublishedModel;
import rankfill.internal.refresh.RefreshRefusedException;
import rankfill.internal.refresh.StoredSample;
import rankfill.internal.storage.Location;
import rankfill.internal.summary.Assessment;
import rankfill.internal.summary.ExamplePicker;
import rankfill.internal.summary.Examples;
import rankfill.internal.summary.FitFacts;
import rankfill.internal.summary.Refresh;
import rankfill.internal.summary.Summary;

/** Reads, fits, measures on the test entries, checks against the published model, and saves. */
final class FitCommand extends Command {
  /** A fit that had this share of the entries needs only a few iterations more for all. */
  private static final double NEARLY_ALL = 0.89;

  private final Flag<String> input = flags.path("--input PATH", InputOptions.PATH).required();
  private final Flag<String> output =
      flags.path("--output MODEL", "The model folder to write.").required();
  private final Flag<Boolean> overwrite =
      flags.toggle("--overwrite", "Replace the model that is there.");
  private final AttributeOptions attributes =
      new AttributeOptions(flags, "to learn from, and to place users without entries.");
  private final MeasurementOptions measurements = new MeasurementOptions(flags);
  private final TestOptions testing = new TestOptions(flags);
  private final LabelOptions labels = new LabelOptions(flags, "for the report's examples.");
  private final Flag<Boolean> json =
      flags.toggle("--json", "Print the summary as one JSON object.");
  private final RefreshOptions refreshing = new RefreshOptions(flags);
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
    labels.check();
    if (refreshing.isNightly()) {
      testing.useNightlyDefaults();
    }
    boolean warm = refreshing.isWarm();
    if (measurements.isGiven()) {
      MeasurementFitter.check(solver.toSettings(), warm, !attributes.paths().isEmpty());
      measurements.check(reading, testing.file.isGiven());
      require(!testing.hasFinalFit(), "--final-fit does not apply to --measurements.");
    } else {
      Fitter.check(solver.toSettings(), warm, !attributes.paths().isEmpty());
    }
    readOptions();
    testing.check();
    refreshing.check(testing.isTested());
    requirePositive(blocks);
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
    KernelChoice.warmUp(
        switch (SolverKind.of(solver.toSettings())) {
          case ADAPTIVE -> KernelChoice.KernelUse.ADAPTIVE;
          case IMPLICIT -> KernelChoice.KernelUse.IMPLICIT;
          case RELAXED, DIRECT, PALM -> KernelChoice.KernelUse.PAPER;
        });
    backend.checkSave(output.get(), overwrite.get() || refreshing.replaces());
    Location folder = backend.storage().locate(output.get());
    require(
        !checkpointDir.isGiven() || !backend.storage().locate(checkpointDir.get()).isWithin(folder),
        "--checkpoint-dir must lie outside the model folder.");
    if (refreshing.isNightly()) {
      PreviousModel.check(folder);
    }
    FitRun<E, M> run = new FitRun<>(backend, console);
    if (measurements.isGiven()) {
      run.fitMeasurements();
    } else {
      run.fitEntries();
    }
  }

  /** The command's work on one backend. */
  private final class FitRun<E extends Backend.Entries, M extends ModelOutline> {
    private final Backend<E, M> backend;
    private final Console console;
    private final Settings settings = solver.toSettings();

    FitRun(Backend<E, M> backend, Console console) {
      this.backend = backend;
      this.console = console;
    }

    void fitEntries() throws IOException {
      Backend.Saved<M> saved =
          refreshing.load(backend, output.get(), settings.implicitPrefs(), console);
      Map<String, String> names = labels.read(backend, console);
      long began = System.nanoTime();
      E given = read(backend, input.get(), readOptions(), console);
      E inFile = readTest();
      double readSeconds = (System.nanoTime() - began) / 1e9;
      FitEntries<E> entries = testing.divide(backend, given, inFile, settings.seed(), console);
      // A new JVM takes the sample sooner after the fit, when its compiler is idle.
      Lazy<EntrySample> sample = new Lazy<>(() -> backend.sample(entries.all()));
      PublishedModel<E, M> old =
          saved == null
              ? null
              : new PublishedModel<>(backend, saved, entries, sample.get(), settings.seed());

      Fitted<M> fitted = fit(entries, old);
      FitFacts facts = fitted.summary().fit();
      List<String> doubts =
          new ArrayList<>(given.input().doubtsAbout(facts.users(), facts.items(), facts.entries()));
      // Lists by time are also judged with repeats, so there a test is meant to have known pairs.
      if (inFile != null && !(facts.implicit() && given.input().times() != null)) {
        EntrySample fittedOn = testing.hasFinalFit() ? backend.sample(given) : sample.get();
        doubts.addAll(fittedOn.overlapWith(backend.sample(inFile)));
      }
      doubts.forEach(console::warn);
      Summary summary =
          fitted
              .summary()
              .plusWarnings(doubts)
              .plusWarnings(given.input().warnings())
              .plusWarnings(inFile == null ? List.of() : inFile.input().warnings())
              .withInput(
                  new Summary.InputOrigin(input.get(), given.input().detected()), readSeconds);
      PublishedModel.Candidate<M> candidate = evaluate(fitted.model(), entries, old);
      if (candidate != null) {
        summary = assessed(summary, fitted, entries, candidate);
      }
      M model = fitted.model();
      if (testing.hasFinalFit()) {
        Fitted<M> last = finalFit(model, entries);
        model = last.model();
        summary = summary.continuedBy(last.summary());
      }
      summary =
          summary.withExamples(
              examples(model, testing.hasFinalFit() ? entries.all() : entries.training(), names));
      summary = refreshing.judge(summary, old, candidate, console);
      HashSample scores =
          candidate == null ? HashSample.EMPTY : candidate.evaluation().cases().model();
      byte[] stored = new StoredSample(sample.get(), scores).toBytes();
      finish(new Backend.Saved<>(model, Stage.create(), summary, stored), fitted);
    }

    void fitMeasurements() throws IOException {
      E test = readTest();
      Fitted<M> fitted =
          backend.fit(
              measurements.paths(input.get(), readOptions()),
              request(null, StartUse.CONTINUE, 0, checkpointDir.orNull(), false));
      Summary summary = fitted.summary();
      summary.warnings().forEach(console::warn);
      if (test != null) {
        // Without lists, nothing asks for training entries.
        FitEntries<E> entries = testing.divide(backend, test, test, settings.seed(), console);
        summary =
            assessed(
                summary.plusWarnings(test.input().warnings()),
                fitted,
                entries,
                requireNonNull(evaluate(fitted.model(), entries, null)));
      }
      finish(new Backend.Saved<>(fitted.model(), Stage.create(), summary, null), fitted);
    }

    private @Nullable E readTest() throws IOException {
      return testing.file.isGiven()
          ? read(backend, testing.file.get(), readOptions().forSecondInput(), console)
          : null;
    }

    private FitRequest<M> request(
        @Nullable M start,
        StartUse use,
        double lost,
        @Nullable String checkpoints,
        boolean baseline) {
      return new FitRequest<>(
          settings, engine.get(), blocks.orNull(), start, use, lost, checkpoints, baseline);
    }

    private Fitted<M> fit(FitEntries<E> entries, @Nullable PublishedModel<E, M> old)
        throws IOException {
      M start = old == null ? null : old.model();
      if (old != null && refreshing.isNightly() && !old.isClose()) {
        console.note(
            "The published model is not known to have had much the same entries, so the fit starts afresh.");
        start = null;
      }
      Fitted<M> fitted =
          backend.fit(
              entries.training(),
              attributes.paths(),
              request(
                  start,
                  old == null ? StartUse.CONTINUE : old.startUse(),
                  old == null ? 0 : old.lostForStart(),
                  checkpointDir.orNull(),
                  entries.test() != null && !settings.implicitPrefs()));
      fitted.summary().warnings().forEach(console::warn);
      return fitted;
    }

    /** Goes on with all entries. It is short, so it takes no checkpoints of its own. */
    private Fitted<M> finalFit(M tested, FitEntries<E> entries) throws IOException {
      console.note("The test is done. The fit goes on with all entries.");
      boolean fewMore = entries.training().count() >= NEARLY_ALL * entries.all().count();
      // The paper's solvers take no start, and so fit all entries afresh.
      return backend.fit(
          entries.all(),
          attributes.paths(),
          request(
              settings.solver() == Solver.ADAPTIVE ? tested : null,
              fewMore ? StartUse.FINISH : StartUse.CONTINUE,
              0,
              null,
              false));
    }

    /** Measures a model on the test entries, or returns null if there are none. */
    private PublishedModel.@Nullable Candidate<M> evaluate(
        M model, FitEntries<E> entries, @Nullable PublishedModel<E, M> old) {
      E test = entries.test();
      if (test == null) {
        return null;
      }
      Goal goal = testing.goal(settings.implicitPrefs()).withCases();
      E known = goal.top() > 0 ? entries.training() : null;
      return new PublishedModel.Candidate<>(
          model,
          backend.evaluate(model, goal, test, known),
          old != null && (old.needsEvaluation() || !refreshing.isNightly())
              ? backend.evaluate(old.model(), goal, test, known)
              : null);
    }

    private Summary assessed(
        Summary summary,
        Fitted<M> fitted,
        FitEntries<E> entries,
        PublishedModel.Candidate<M> candidate) {
      M offsets = fitted.baseline();
      Assessment tested =
          Assessor.assess(
              summary.fit(),
              candidate.evaluation(),
              offsets == null
                  ? null
                  : backend.evaluate(
                      offsets, new Goal(true, 0), requireNonNull(entries.test()), null),
              candidate.published());
      List<String> warnings = new ArrayList<>(Assessor.losses(tested, summary.fit()));
      candidate.evaluation().unknownIds().ifPresent(warnings::add);
      warnings.forEach(console::warn);
      return summary.withTest(entries.drawn(), tested).plusWarnings(warnings);
    }

    private Examples examples(M model, E fittedOn, Map<String, String> names) {
      Model excerpt = model.excerpt();
      labels.checkAgainst(excerpt, names, console);
      return ExamplePicker.examples(
              excerpt, backend.entriesOf(fittedOn, ExamplePicker.users(excerpt)))
          .labelled(names);
    }

    private void save(Backend.Saved<M> contents) throws IOException {
      if (refreshing.isNightly()) {
        PreviousModel.keep(
            backend.storage().locate(output.get()),
            () -> backend.save(contents, output.get(), true));
      } else {
        backend.save(contents, output.get(), overwrite.get() || refreshing.replaces());
      }
    }

    /** Saves the model unless its checks have refused it, and prints the summary either way. */
    private void finish(Backend.Saved<M> contents, Fitted<M> fitted) throws IOException {
      Summary summary = contents.summary();
      Refresh refresh = summary.refresh();
      if (refresh == null || refresh.published()) {
        save(contents);
      }
      // Even after a refusal the fit is over, and the next one, on other data, would refuse these.
      fitted.clearCheckpoints().run();
      console.print(json.get() ? summary.toJson() : SummaryText.of(summary, output.get()));
      if (refresh != null && !refresh.published()) {
        throw new RefreshRefusedException(
            refresh.failed().stream().filter(refreshing::stops).toList());
      }
    }
  }
}
