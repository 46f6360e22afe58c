package rankfill.internal.backend;

import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rankfill.core.Duplicates;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.IdType;
import rankfill.core.internal.model.Ids;
import rankfill.core.internal.model.ModelOutline;
import rankfill.internal.ids.Chunk;
import rankfill.internal.measurements.MeasurementPaths;
import rankfill.internal.metrics.EntrySample;
import rankfill.internal.metrics.EntrySelection;
import rankfill.internal.metrics.Evaluation;
import rankfill.internal.metrics.Goal;
import rankfill.internal.metrics.TimeHistogram;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.modelfolder.Stage;
import rankfill.internal.read.InputSummary;
import rankfill.internal.read.TimeRange;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.table.Table;
import rankfill.internal.report.HtmlReport;
import rankfill.internal.rows.ExportedVectors;
import rankfill.internal.rows.Lists;
import rankfill.internal.rows.Predictions;
import rankfill.internal.rows.ResultRows;
import rankfill.internal.storage.Storage;
import rankfill.internal.summary.Summary;

/**
 * A place to run commands: this JVM's threads, or Spark. Each command is written once against this
 * interface. Under Spark, the entries and the model may be too large for the driver, so a command
 * only holds handles on them, and asks the backend to do the work. Closing the backend releases all
 * that its handles stand for.
 *
 * @param <E> its handles on entries
 * @param <M> its handles on models
 */
public interface Backend<E extends Backend.Entries, M extends ModelOutline> extends AutoCloseable {
  /** Entries that have been read, in the input's order. */
  interface Entries {
    long count();

    /** What the whole input held, of which these entries may be a part. */
    InputSummary input();

    /** The narrowest type that holds the ids, or the type of the table's field. */
    default IdType type(Side side) {
      return side == Side.USERS ? input().userType() : input().itemType();
    }
  }

  interface ChunkTask<T> extends Function<Chunk, T>, Serializable {}

  interface ResultMerge<T> extends BinaryOperator<T>, Serializable {}

  /** Entries to fit, and entries to measure on. */
  record Split<E>(E training, E test) {}

  /**
   * A model folder's contents.
   *
   * @param stage what Spark ML knows the model by
   * @param sample the bytes of the fit's sample of its entries, if it took one
   */
  record Saved<M>(M model, Stage stage, Summary summary, byte @Nullable [] sample) {
    /** What is written beside the factors. */
    public ModelStore.Description description() {
      return new ModelStore.Description(
          stage, summary.toJson(), HtmlReport.render(summary), sample, null);
    }
  }

  /** The file systems that paths name, and the default one. */
  Storage storage();

  /** Reads a path, folder or glob, or {@code table:NAME}. */
  E read(String path, ReadOptions options) throws IOException;

  /**
   * Reads a table with the id first, such as one of labels.
   *
   * @param idsOnly whether the other fields are of no interest
   */
  Table readTable(String path, boolean idsOnly) throws IOException;

  /** Computes something of about so many bytes from each chunk, and merges those in their order. */
  <T> Optional<T> reduce(E entries, long bytes, ChunkTask<T> task, ResultMerge<T> merge);

  /** Counts all entries by their times, within a range. */
  default TimeHistogram histogram(E entries, TimeRange range) {
    return reduce(
            entries,
            TimeHistogram.BYTES,
            chunk -> TimeHistogram.of(chunk.entries, range),
            TimeHistogram::merge)
        .orElseThrow();
  }

  Split<E> split(E entries, EntrySelection holdout);

  /**
   * Joins two inputs' entries. The result is described as the first input is, but its types of ids
   * are wide enough for both.
   */
  E join(E first, E second);

  default EntrySample sample(E entries) {
    return reduce(entries, EntrySample.BYTES, EntrySample::of, EntrySample::merge)
        .orElse(EntrySample.EMPTY);
  }

  /** The ids of a side that have an entry. */
  Ids ids(E entries, Side side);

  /** The entries of a few users. */
  default List<Chunk> entriesOf(E entries, Ids users) {
    return reduce(
            entries,
            0,
            chunk -> List.of(chunk.ofUsers(users)),
            (a, b) -> Stream.concat(a.stream(), b.stream()).toList())
        .orElse(List.of());
  }

  Fitted<M> fit(E entries, AttributePaths attributes, FitRequest<M> request) throws IOException;

  /** Reads two tables of linear measurements, and fits them. */
  Fitted<M> fit(MeasurementPaths measurements, FitRequest<M> request) throws IOException;

  /** Refuses a path that {@link #save} would refuse, or could not write. */
  default void checkSave(String path, boolean overwrite) throws IOException {
    ModelStore.checkTarget(storage().locate(path), overwrite);
  }

  void save(Saved<M> contents, String path, boolean overwrite) throws IOException;

  Saved<M> load(String path) throws IOException;

  /** The model with the ids of these tables that it lacks, each placed by its attributes. */
  M place(M model, AttributePaths attributes) throws IOException;

  /**
   * The steps that add these entries' new users to a model, or update it from them. The users'
   * attributes, if any, set their priors.
   */
  ModelUpdate.UpdateSteps<M> updateSteps(
      E entries, AttributePaths attributes, Duplicates duplicates) throws IOException;

  /**
   * The merged sums of {@link Evaluation#of}.
   *
   * @param known pairs that lists leave out
   */
  Evaluation evaluate(M model, Goal goal, E test, @Nullable E known);

  /** Refuses at once an output that could not be written in the end. */
  Output open(String path, boolean overwrite) throws IOException;

  void predict(M model, E pairs, Predictions predictions, Output output) throws IOException;

  void recommend(M model, Lists lists, ListInputs<E> inputs, Output output) throws IOException;

  void export(M model, ExportedVectors vectors, Output output) throws IOException;

  void write(ResultRows rows, Output output) throws IOException;

  @Override
  void close();
}
