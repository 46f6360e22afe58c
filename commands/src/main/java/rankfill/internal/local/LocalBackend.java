package rankfill.internal.local;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import rankfill.core.Duplicates;
import rankfill.core.internal.Heap;
import rankfill.core.internal.Words;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.engine.DriverEngine;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.fit.Footprint;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.Model;
import rankfill.internal.backend.AttributePaths;
import rankfill.internal.backend.AttributeTables;
import rankfill.internal.backend.Backend;
import rankfill.internal.backend.FitRequest;
import rankfill.internal.backend.Fitted;
import rankfill.internal.backend.ListInputs;
import rankfill.internal.backend.Messages;
import rankfill.internal.backend.ModelUpdate;
import rankfill.internal.backend.Output;
import rankfill.internal.backend.Training;
import rankfill.internal.checkpoint.Checkpoints;
import rankfill.internal.ids.Chunk;
import rankfill.internal.lists.ListPairs;
import rankfill.internal.measurements.MeasurementPaths;
import rankfill.internal.measurements.MeasurementTraining;
import rankfill.internal.metrics.EntrySelection;
import rankfill.internal.metrics.Evaluation;
import rankfill.internal.metrics.Goal;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.InputPlan;
import rankfill.internal.read.LocalInput;
import rankfill.internal.read.ParquetFiles;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.table.AttributeTable;
import rankfill.internal.read.table.Table;
import rankfill.internal.rows.ExportedVectors;
import rankfill.internal.rows.Lists;
import rankfill.internal.rows.Predictions;
import rankfill.internal.rows.ResultRows;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Storage;
import rankfill.internal.summary.Summary;

/** Runs commands on this JVM's threads, or throws {@link NeedsSpark}. */
public final class LocalBackend implements Backend<LocalEntries, Model> {
  private final Storage storage;
  private final @Nullable Catalog catalog;
  private final Messages messages;
  private final OutputStream standardOutput;
  private final HeapBudget budget = new HeapBudget();
  private final Workers workers = new Workers(Runtime.getRuntime().availableProcessors());

  public LocalBackend(Messages messages, OutputStream standardOutput) {
    this(Storage.LOCAL, null, messages, standardOutput);
  }

  /** Without a catalog, no path may name a table. */
  public LocalBackend(
      Storage storage, @Nullable Catalog catalog, Messages messages, OutputStream standardOutput) {
    this.storage = storage;
    this.catalog = catalog;
    this.messages = messages;
    this.standardOutput = standardOutput;
  }

  @Override
  public Storage storage() {
    return storage;
  }

  @Override
  public LocalEntries read(String path, ReadOptions options) {
    InputFiles files =
        path.startsWith(Output.TABLE) ? null : InputFiles.of(storage(), path, options);
    String step = "Reading " + path;
    DoubleConsumer progress = share -> messages.progress(step, share);
    boolean timed = options.timeCol != null;

    LongConsumer checkEntries =
        count ->
            budget.check(
                Heap.ofReadEntries(count, timed)
                    + (options.training ? Heap.ofFittedEntries(count, timed) : 0),
                options.training ? "Fitting " + path : step);
    LocalInput input;
    try {
      if (files == null || isForCatalog(files)) {
        input = requireNonNull(catalog).entries(path, files, options, checkEntries, progress);
      } else if (files.columnar() == null) {
        InputPlan plan = new InputPlan(files);
        checkEntries.accept(plan.estimatedEntries());
        input = LocalInput.read(plan, workers.threads(), progress);
      } else {
        input =
            ParquetFiles.entries(files, workers.threads(), progress)
                .orElseThrow(() -> onlySparkReads(path));
      }
    } catch (OutOfMemoryError e) {
      // The size of packed files, and of their ids, is only a guess until they have been read.
      throw new NeedsSpark(path + " does not fit this JVM's memory (--driver-memory).");
    }
    budget.spend(Heap.ofReadEntries(input.summary().entries(), timed), step);
    return new LocalEntries(input.chunks(), input.summary());
  }

  private AttributeTables tables(AttributePaths paths) {
    Map<Side, AttributeTable> tables = new EnumMap<>(Side.class);
    for (Side side : Side.values()) {
      String path = paths.of(side);
      if (path != null) {
        tables.put(side, AttributeTable.of(readTable(path, false)));
      }
    }
    return new AttributeTables(tables);
  }

  @Override
  public Table readTable(String path, boolean idsOnly) {
    InputFiles files = path.startsWith(Output.TABLE) ? null : Table.files(storage(), path);
    String step = "Reading " + path;
    Table table;
    if (files == null || isForCatalog(files)) {
      table =
          requireNonNull(catalog)
              .table(
                  path,
                  files,
                  cells -> budget.check(cells * HeapBudget.BYTES_PER_TABLE_CELL, step));
    } else {
      long bytes = files.files().stream().mapToLong(Location.Status::length).sum();
      budget.check(bytes * HeapBudget.BYTES_PER_TABLE_BYTE, step);
      table = Table.read(files, idsOnly).orElseThrow(() -> onlySparkReads(path));
    }
    messages.note(table.message());
    table.warnings().forEach(messages::warn);
    return table;
  }

  private boolean isForCatalog(InputFiles files) {
    return catalog != null && catalog.reads(files);
  }

  private static NeedsSpark onlySparkReads(String path) {
    return new NeedsSpark(path + " is in a form that only Spark reads.");
  }

  @Override
  public <T> Optional<T> reduce(
      LocalEntries entries, long bytes, ChunkTask<T> task, ResultMerge<T> merge) {
    List<Chunk> chunks = entries.chunks();
    return workers.map(chunks.size(), c -> task.apply(chunks.get(c))).stream().reduce(merge);
  }

  @Override
  public Split<LocalEntries> split(LocalEntries entries, EntrySelection holdout) {
    budget.spend(
        Heap.ofReadEntries(entries.count(), entries.input().times() != null), "The holdout");
    List<Chunk> chunks = entries.chunks();
    List<boolean[]> held = workers.map(chunks.size(), c -> holdout.held(chunks.get(c)));
    List<Chunk> kept = workers.map(chunks.size(), c -> chunks.get(c).select(held.get(c), false));
    List<Chunk> test = workers.map(chunks.size(), c -> chunks.get(c).select(held.get(c), true));
    return new Split<>(
        new LocalEntries(kept, entries.input()), new LocalEntries(test, entries.input()));
  }

  @Override
  public LocalEntries join(LocalEntries first, LocalEntries second) {
    List<Chunk> chunks = new ArrayList<>(first.chunks());
    chunks.addAll(second.chunks());
    return new LocalEntries(chunks, first.input().widenedFor(second.input()));
  }

  @Override
  public Ids ids(LocalEntries entries, Side side) {
    return entries.ids(side);
  }

  @Override
  public Fitted<Model> fit(
      LocalEntries entries, AttributePaths attributes, FitRequest<Model> request) {
    AttributeTables tables = tables(attributes);
    Training training =
        new Training(request, storage(), Checkpoints.Use.EXCLUSIVE, messages, () -> {});
    Ids users = entries.ids(Side.USERS);
    Ids items = entries.ids(Side.ITEMS);
    if (!Footprint.fitsDriver(users.size(), items.size(), request.settings())) {
      throw new NeedsSpark(
          "The factors of "
              + Words.count(users.size(), "user")
              + " and "
              + Words.count(items.size(), "item")
              + " do not fit this JVM's memory (--driver-memory).");
    }

    try (Engine engine =
        engine(entries, users, items, request.settings().duplicates(), request.blocks())) {
      return training.fitWhole(
          engine,
          "driver",
          new Training.Index(new BySide<>(users, items), BySide.of(entries::type)),
          tables,
          request.warmStart());

    } catch (OutOfMemoryError e) {
      // Entries and factors were each found to fit, but the factors widen as the fit goes.
      throw new NeedsSpark("The fit has outgrown this JVM's memory (--driver-memory).");
    }
  }

  @Override
  public Fitted<Model> fit(MeasurementPaths paths, FitRequest<Model> request) {
    MeasurementTraining training =
        new MeasurementTraining(request, storage(), Checkpoints.Use.EXCLUSIVE, messages);
    try {
      return training.fit(
          paths, readTable(paths.terms(), false), readTable(paths.values(), false), workers);
    } catch (OutOfMemoryError e) {
      throw new NeedsSpark(paths.terms() + " does not fit this JVM's memory (--driver-memory).");
    }
  }

  private void checkRoomToFit(LocalEntries entries) {
    budget.check(
        Heap.ofFittedEntries(entries.count(), entries.input().times() != null),
        "Fitting " + Words.count(entries.count(), "entry"));
  }

  private Engine engine(
      LocalEntries entries, Ids users, Ids items, Duplicates duplicates, @Nullable Integer blocks) {
    checkRoomToFit(entries);
    return new DriverEngine(
        workers.map(entries.chunks().size(), c -> entries.chunks().get(c).indexed(users, items)),
        users.size(),
        items.size(),
        duplicates,
        requireNonNullElse(blocks, 2 * workers.threads()),
        workers.threads());
  }

  @Override
  public void save(Saved<Model> contents, String path, boolean overwrite) throws IOException {
    ModelStore.save(storage().locate(path), overwrite, contents.description(), contents.model());
  }

  @Override
  public Saved<Model> load(String path) throws IOException {
    Saved<Model> loaded = catalog == null ? null : catalog.loaded(path);
    if (loaded != null) {
      return loaded;
    }
    return ModelStore.read(
        storage().locate(path),
        folder -> {
          budget.check(folder.heapBytes(), "The model " + path);
          Model model = folder.readModel();
          budget.spend(folder.heapBytes(), "The model " + path);
          return new Saved<>(
              model,
              folder.metadata().stage(),
              Summary.stored(folder.summary(), path),
              folder.sample());
        });
  }

  @Override
  public Model place(Model model, AttributePaths attributes) {
    return tables(attributes).placeIn(model, messages);
  }

  @Override
  public ModelUpdate.UpdateSteps<Model> updateSteps(
      LocalEntries entries, AttributePaths attributes, Duplicates duplicates) {
    checkRoomToFit(entries);
    return new ModelUpdate.LocalSteps(
        entries.chunks(), tables(attributes), duplicates, workers.threads());
  }

  @Override
  public Evaluation evaluate(
      Model model, Goal goal, LocalEntries test, @Nullable LocalEntries known) {
    return Evaluation.of(
        model,
        goal,
        test.chunks(),
        chunks(known),
        workers.threads(),
        share -> messages.progress("Measuring lists", share));
  }

  @Override
  public Output open(String path, boolean overwrite) throws IOException {
    Output output = new Output(path, overwrite, storage(), standardOutput);
    if (output.kind() == Output.Kind.TABLE) {
      requireNonNull(catalog).check(output);
    }
    return output;
  }

  @Override
  public void predict(Model model, LocalEntries pairs, Predictions predictions, Output output)
      throws IOException {
    List<ResultRows> rows = new ArrayList<>();
    for (Chunk chunk : pairs.chunks()) {
      rows.add(predictions.rows(model, chunk));
    }
    write(rows, "Predicting", output);
  }

  @Override
  public void recommend(Model model, Lists lists, ListInputs<LocalEntries> inputs, Output output)
      throws IOException {
    LocalEntries given = inputs.given();
    Ids all = given == null ? model.ids(lists.options().kind().querySide()) : given.ids(Side.USERS);
    ResultRows rows =
        lists.rows(
            model,
            requireNonNullElse(inputs.queries(), all),
            new ListPairs(chunks(inputs.excluded()), chunks(given)));
    write(List.of(rows), "Making lists", output);
  }

  @Override
  public void export(Model model, ExportedVectors vectors, Output output) throws IOException {
    write(vectors.rows(model, model.ids(vectors.side())), output);
  }

  @Override
  public void write(ResultRows rows, Output output) throws IOException {
    write(List.of(rows), "Writing", output);
  }

  private void write(List<ResultRows> rows, String step, Output output) throws IOException {
    if (output.kind() == Output.Kind.TABLE) {
      requireNonNull(catalog).write(rows, output);
      return;
    }
    // On a terminal, a line of progress would run into the rows.
    DoubleConsumer progress =
        output.isStandardOutput() ? share -> {} : share -> messages.progress(step, share);
    new RowOutput(rows, workers, progress).writeTo(output);
  }

  private static List<Chunk> chunks(@Nullable LocalEntries entries) {
    return entries == null ? List.of() : entries.chunks();
  }

  @Override
  public void close() {
    workers.close();
  }
}
