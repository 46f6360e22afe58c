package rankfill.internal.backend;

import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import rankfill.core.Settings;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.Words;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.fit.Fit;
import rankfill.core.internal.fit.Fitter;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.model.Attributes;
import rankfill.core.internal.model.CommonTerms;
import rankfill.core.internal.model.EngineModel;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelSide;
import rankfill.core.internal.option.Options;
import rankfill.core.internal.solver.FitInput;
import rankfill.core.internal.solver.Monitor;
import rankfill.internal.checkpoint.Checkpoints;
import rankfill.internal.storage.Storage;
import rankfill.internal.summary.FitFacts;
import rankfill.internal.summary.Summary;

/**
 * Runs one fit on any engine. Around the solver's work, it keeps the checkpoints, fits the
 * offsets-only baseline and writes the summary, so that both backends do these alike.
 */
public final class Training {
  private static final int BASELINE_ITERATIONS = 5;

  private final FitRequest<?> request;
  private final Storage storage;
  private final Checkpoints.Use use;
  private final Messages messages;
  private final Monitor progress;
  private final long began = System.nanoTime();

  /** The sorted ids of both sides, in the engine's order, and the types to give them back in. */
  public record Index(BySide<Ids> ids, BySide<IdType> types) {
    /** The model that a solver found for these ids. */
    public Model of(EngineModel rows) {
      return new Model(
          BySide.of(
              side -> new ModelSide(ids.get(side), types.get(side), rows.factors(side).whole())),
          rows.terms());
    }

    /** Tells a checkpoint of these ids from one of others. */
    public long fingerprint() {
      return Hashing.mix(ids.users().fingerprint(), ids.items().fingerprint());
    }
  }

  /**
   * Starts the clock of {@code seconds.fit}, so make it before the entries are indexed.
   *
   * @param afterIteration may throw to stop the fit
   */
  public Training(
      FitRequest<?> request,
      Storage storage,
      Checkpoints.Use use,
      Messages messages,
      Runnable afterIteration) {
    progress =
        step -> {
          messages.iteration(step);
          afterIteration.run();
        };
    this.request = request;
    this.storage = storage;
    this.use = use;
    this.messages = messages;
  }

  /**
   * Fits a model that the driver holds whole.
   *
   * @param engineName {@code driver} or {@code spark}
   */
  public Fitted<Model> fitWhole(
      Engine engine,
      String engineName,
      Index index,
      AttributeTables tables,
      @Nullable Model warmStart) {
    Map<Side, Rows<Attributes>> attributes = tables.forFit(engine, index.ids::get, messages);
    announce(engine, engineName);
    EngineModel start = warmStart == null ? null : EngineModel.of(engine, align(warmStart, index));
    long ids = request.checkpointDir() == null ? 0 : index.fingerprint();
    Fitted<Model> fitted =
        fit(engine, engineName, ids, start, attributes, checkpoints -> checkpoints).map(index::of);
    return fitted.with(tables.placeIn(fitted.model(), messages));
  }

  /** Says what is about to be fitted, and where. */
  public void announce(Engine engine, String engineName) {
    messages.note(
        "Fitting "
            + Words.count(engine.size(Side.USERS), "user")
            + " × "
            + Words.count(engine.size(Side.ITEMS), "item")
            + " on the "
            + engineName
            + " engine"
            + (request.engine() == EngineKind.AUTO ? " (chosen for the input's size)" : "")
            + ", with "
            + KernelChoice.name()
            + " kernels.");
  }

  /** Says how many of the input's ids a warm start knows, or refuses one that knows none. */
  public void announceStart(int rank, long knownUsers, long knownItems) {
    require(
        knownUsers > 0 && knownItems > 0,
        "The warm-start model knows none of this input's %s. Check that it was fitted on the same kind of ids.",
        knownUsers == 0 ? "users" : "items");
    messages.note(
        "Starting from a model of rank "
            + rank
            + " that knows "
            + Words.count(knownUsers, "user")
            + " and "
            + Words.count(knownItems, "item")
            + " of this input.");
  }

  /**
   * Fits in the engine's indices and layout.
   *
   * @param ids a hash of both sides' ids, which checkpoints are matched by
   * @param watch wraps the checkpoints, so that an engine can store the executors' rows beside them
   */
  public Fitted<EngineModel> fit(
      Engine engine,
      String engineName,
      long ids,
      @Nullable EngineModel start,
      Map<Side, Rows<Attributes>> attributes,
      Function<Checkpoints, Monitor> watch) {
    Settings settings = request.settings();
    String folder = request.checkpointDir();
    try (Checkpoints checkpoints =
        folder == null
            ? null
            : new Checkpoints(
                storage.locate(folder), use, ids, progress::progress, messages::note)) {
      Monitor monitor = checkpoints == null ? progress : watch.apply(checkpoints);
      Fit fit =
          Fitter.fit(
              new FitInput(engine, settings, aged(start), request.startUse(), attributes, monitor));
      Summary summary =
          Summary.of(
              FitFacts.of(fit, settings, engineName, request.blocks(), start != null, null),
              (System.nanoTime() - began) / 1e9,
              warnings(fit));
      // The baseline's fit makes the engine release all rows that are not pinned.
      EngineModel model = new EngineModel(fit.rows().sides().map(Rows::pinned), fit.rows().terms());
      return new Fitted<>(
          model,
          summary,
          request.baseline() ? baseline(engine, model.terms().common()) : null,
          checkpoints == null ? () -> {} : checkpoints::clear);
    }
  }

  /**
   * Notes in the start how many of the entries that its rank was chosen on have gone since, so that
   * the solver can tell when to choose again.
   */
  private @Nullable EngineModel aged(@Nullable EngineModel start) {
    if (start == null) {
      return null;
    }
    CommonTerms old = start.terms().common();
    // A count of 0 would say that the search was cut short.
    long left =
        Math.min(
            old.searchedEntries(),
            Math.max(1, Math.round(old.searchedEntries() * (1 - request.startLost()))));
    return start.with(start.terms().with(old.searchedOn(left, old.searchedSettings())));
  }

  private List<String> warnings(Fit fit) {
    List<String> warnings = new ArrayList<>(fit.warnings());
    if (!request.settings().implicitPrefs() && fit.data().min() == fit.data().max()) {
      warnings.add(
          "All values are equal, so there is nothing to predict. If the entries are clicks, plays or purchases, fit with "
              + Options.IMPLICIT_PREFS
              + ".");
    }
    return List.copyOf(warnings);
  }

  private Model align(Model old, Index index) {
    announceStart(
        old.rank(),
        old.ids(Side.USERS).countKnown(index.ids.users()),
        old.ids(Side.ITEMS).countKnown(index.ids.items()));
    return old.alignedTo(Side.USERS, index.ids.users()).alignedTo(Side.ITEMS, index.ids.items());
  }

  /** The offsets-only model, clipped as the fitted one is. */
  private static EngineModel baseline(Engine engine, CommonTerms terms) {
    Settings settings =
        Settings.defaults()
            .withRank(0)
            .with(Options.PRIORS, false)
            .withMaxIter(BASELINE_ITERATIONS)
            .withClip(terms.clipMin(), terms.clipMax());
    return Fitter.fit(engine, settings, null, Monitor.SILENT).rows();
  }
}
