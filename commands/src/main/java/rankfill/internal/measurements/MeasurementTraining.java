package rankfill.internal.measurements;

import static java.util.Objects.requireNonNullElse;
import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.core.Settings;
import rankfill.core.internal.Words;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.fit.MeasurementFitter;
import rankfill.core.internal.measurement.DriverMeasurements;
import rankfill.core.internal.measurement.MeasurementBlock;
import rankfill.core.internal.measurement.MeasurementEngine;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.solver.Monitor;
import rankfill.internal.backend.FitRequest;
import rankfill.internal.backend.Fitted;
import rankfill.internal.backend.Messages;
import rankfill.internal.backend.Training;
import rankfill.internal.checkpoint.Checkpoints;
import rankfill.internal.read.table.Table;
import rankfill.internal.storage.Storage;
import rankfill.internal.summary.FitFacts;
import rankfill.internal.summary.Summary;

/** One fit of measurements on either engine, with its checkpoints and its summary. */
public final class MeasurementTraining {
  private final FitRequest<?> request;
  private final Storage storage;
  private final Checkpoints.Use use;
  private final Messages messages;
  private final List<String> warnings = new ArrayList<>();
  private final long began = System.nanoTime();

  /** The sorted ids of both sides, and how the measurements are cut. */
  public record Plan(Training.Index index, int blocks) {}

  /** Starts the clock, so make it before the tables are read. */
  public MeasurementTraining(
      FitRequest<?> request, Storage storage, Checkpoints.Use use, Messages messages) {
    MeasurementFitter.check(request.settings(), request.warmStart() != null, false);
    this.request = request;
    this.storage = storage;
    this.use = use;
    this.messages = messages;
  }

  /** Adds to the summary's warnings. */
  public void warn(String warning) {
    warnings.add(warning);
  }

  /** Fits two tables that this JVM holds, on its threads. */
  public Fitted<Model> fit(MeasurementPaths paths, Table terms, Table values, Workers workers) {
    TermFields termFields = TermFields.of(paths.terms(), terms.fieldNames());
    List<MeasurementChunk> chunks = new ArrayList<>();
    ValueFields.of(paths, values.fieldNames(), this::warn)
        .chunks(values.rows().iterator())
        .forEachRemaining(chunks::add);
    termFields.chunks(terms.rows().iterator()).forEachRemaining(chunks::add);
    Plan plan =
        plan(
            chunks.stream()
                .map(MeasurementChunk::size)
                .reduce(MeasurementChunk.Size::plus)
                .orElseThrow(),
            termFields);
    Training.Index index = plan.index();
    List<List<LooseRows>> dealt =
        workers.map(chunks.size(), c -> chunks.get(c).deal(plan.blocks(), index.ids()));
    List<MeasurementBlock> blocks =
        workers.map(
            plan.blocks(),
            b ->
                LooseRows.join(
                    dealt.stream().map(pieces -> pieces.get(b)).toList(),
                    paths.terms(),
                    paths.values()));
    return fit(
        new DriverMeasurements(
            blocks, index.ids().users().size(), index.ids().items().size(), workers),
        index,
        input(paths, terms.form(), values.form()),
        () -> {});
  }

  /** What the summary says was read. */
  public static Summary.InputOrigin input(
      MeasurementPaths paths, String termsForm, String valuesForm) {
    return new Summary.InputOrigin(
        paths.values(),
        "the values of measurements, in "
            + valuesForm
            + ". Their terms are in "
            + paths.terms()
            + ": "
            + termsForm);
  }

  /** Refuses sizes that cannot be fitted, before any block is built. */
  public Plan plan(MeasurementChunk.Size size, TermFields fields) {
    require(size.terms() > 0, "There are no measurements to fit: %s has no rows.", fields.table());
    require(
        size.values() > size.skipped(),
        "There are no measurements to fit: none has a value and a weight above 0.");
    if (size.skipped() > 0) {
      warn(
          "Skipped "
              + Words.count(size.skipped(), "measurement")
              + " with an empty value or weight 0.");
    }
    Ids users = size.users().sorted();
    Ids items = size.items().sorted();
    MeasurementFitter.checkSize(users.size(), items.size(), request.settings());
    return new Plan(
        new Training.Index(
            new BySide<>(users, items),
            new BySide<>(
                requireNonNullElse(fields.userType(), users.narrowestType()),
                requireNonNullElse(fields.itemType(), items.narrowestType()))),
        requireNonNullElse(
            request.blocks(), MeasurementBlock.countFor(size.terms(), users.size(), items.size())));
  }

  /**
   * Fits an engine's measurements.
   *
   * @param input what the command line read, or null
   * @param afterIteration may throw to stop the fit
   */
  public Fitted<Model> fit(
      MeasurementEngine engine,
      Training.Index index,
      Summary.@Nullable InputOrigin input,
      Runnable afterIteration) {
    long read = System.nanoTime();
    Settings settings = request.settings();
    String engineName = engine instanceof DriverMeasurements ? "driver" : "spark";
    messages.note(
        "Fitting measurements of "
            + Words.count(index.ids().users().size(), "row")
            + " × "
            + Words.count(index.ids().items().size(), "column")
            + " on the "
            + engineName
            + " engine.");
    Monitor progress =
        step -> {
          messages.iteration(step);
          afterIteration.run();
        };
    String folder = request.checkpointDir();
    try (Checkpoints checkpoints =
        folder == null
            ? null
            : new Checkpoints(
                storage.locate(folder),
                use,
                index.fingerprint(),
                progress::progress,
                messages::note)) {
      MeasurementFitter.FitWithFacts result =
          MeasurementFitter.fit(engine, settings, checkpoints == null ? progress : checkpoints);
      warnings.addAll(result.fit().warnings());
      Summary summary =
          Summary.of(
                  FitFacts.of(
                      result.fit(),
                      MeasurementFitter.withSolver(settings),
                      engineName,
                      request.blocks(),
                      false,
                      result.facts()),
                  (System.nanoTime() - read) / 1e9,
                  List.copyOf(warnings))
              .withInput(input, (read - began) / 1e9);
      return new Fitted<>(
          index.of(result.fit().rows()),
          summary,
          null,
          checkpoints == null ? () -> {} : checkpoints::clear);
    }
  }
}
