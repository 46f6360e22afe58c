package rankfill.internal.modelfolder;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;
import rankfill.core.internal.Workers;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.Model;
import rankfill.internal.json.Records;
import rankfill.internal.modelfolder.ModelMetadata.Part;
import rankfill.internal.storage.Checksums;
import rankfill.internal.storage.LocalLocation;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Outages;
import rankfill.internal.storage.Replacement;
import rankfill.internal.storage.WriteLock;

/** Saves and loads model folders, for the command line, Spark ML and serving alike. */
public final class ModelStore {
  /** The class that Spark ML loads a model folder with. */
  private static final String CLASS = "rankfill.ml.MatrixCompletionModel";

  private static final String SUMMARY = "summary.json";
  private static final String REPORT = "report.html";
  private static final Set<String> TABLES = Set.of("userFactors", "itemFactors");

  /**
   * A folder with these is a model, whatever became of its metadata. Spark's ALS has no summary.
   */
  private static final Set<String> SIGNS = Set.of("userFactors", "itemFactors", SUMMARY);

  private static final Set<String> CONTENTS =
      Set.of(
          MetadataFile.FOLDER,
          "userFactors",
          "itemFactors",
          SUMMARY,
          REPORT,
          ModelFolder.SAMPLE,
          ModelFolder.FITTED_PAIRS);

  /** How often a load starts again because the model was replaced meanwhile. */
  private static final int ATTEMPTS = 20;

  private ModelStore() {}

  /**
   * What is saved beside the factors: Spark ML's fields, summary.json and report.html.
   *
   * @param sample the bytes of sample.bin, or null for no such file
   */
  @SuppressWarnings("ArrayRecordComponent") // Descriptions are never compared.
  public record Description(
      Stage stage,
      String summary,
      String report,
      byte @Nullable [] sample,
      @Nullable FurtherFiles more) {

    public Description(Stage stage, String summary, String report) {
      this(stage, summary, report, null, null);
    }
  }

  /** Writes files that may be too large for memory into a model's new folder. */
  public interface FurtherFiles {
    void write(Location folder) throws IOException;
  }

  /** A whole model, with its metadata and the text of its summary. */
  public record Stored(Model model, ModelMetadata metadata, String summary) {}

  /**
   * The parts that were written, each side's in the order of its rows.
   *
   * @param shard any shard of the model, with the spread of each whole side
   */
  public record Written(Model shard, List<Part> users, List<Part> items) {}

  /** Writes both sides' parts. Shards must be consecutive ranges of their side's sorted ids. */
  public interface SidesWriter {
    Written write(PartWriter writer) throws IOException;
  }

  /** Makes something of a model folder. It may be called again, with a newer folder. */
  public interface Reading<T> {
    T from(ModelFolder folder) throws IOException;
  }

  /** Whether a Rankfill model is at the path, whole or damaged. */
  public static boolean exists(Location path) throws IOException {
    return MetadataFile.holds(path, CLASS, SIGNS);
  }

  /** Refuses a path that {@code save} would refuse, or could not write. */
  public static void checkTarget(Location target, boolean overwrite) throws IOException {
    MetadataFile.checkReplaceable(target, overwrite, CLASS, SIGNS, CONTENTS);
  }

  public static void save(Location target, boolean overwrite, Description description, Model model)
      throws IOException {
    Model sorted =
        model
            .alignedTo(Side.USERS, model.ids(Side.USERS).sorted())
            .alignedTo(Side.ITEMS, model.ids(Side.ITEMS).sorted());
    saveParts(
        target,
        overwrite,
        description,
        writer -> {
          BySide<List<Part>> parts = bothSides(target, side -> writer.writeSide(sorted, side));
          return new Written(sorted, parts.users(), parts.items());
        });
  }

  /** Work on the files of one side. */
  interface SideTask<T> {
    T run(Side side) throws IOException;
  }

  /**
   * Works on both sides of a model, at the same time if it lies on this machine. Other storage may
   * tie its credentials to the calling thread.
   */
  static <T> BySide<T> bothSides(Location model, SideTask<T> task) throws IOException {
    try (Workers workers = new Workers(model instanceof LocalLocation ? 2 : 1)) {
      List<T> results =
          workers.map(
              2,
              k -> {
                try {
                  return task.run(k == 0 ? Side.USERS : Side.ITEMS);
                } catch (IOException e) {
                  throw new UncheckedIOException(e);
                }
              });
      return new BySide<>(results.get(0), results.get(1));
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  @SuppressWarnings("try") // The scope keeps the lock from the check to the write.
  public static void saveParts(
      Location target, boolean overwrite, Description description, SidesWriter tables)
      throws IOException {
    try (WriteLock.Scope scope = new WriteLock.Scope()) {
      checkTarget(target, overwrite);
      Replacement.publishFolder(target, staging -> write(staging, description, tables));
    }
  }

  private static void write(Location staging, Description description, SidesWriter tables)
      throws IOException {
    Written written = tables.write(new PartWriter(staging));
    finish(staging.child(FactorTable.folder(Side.USERS)), written.users);
    finish(staging.child(FactorTable.folder(Side.ITEMS)), written.items);
    staging.child(SUMMARY).writeText(description.summary + "\n");
    if (description.sample != null) {
      try (OutputStream out = staging.child(ModelFolder.SAMPLE).create()) {
        out.write(description.sample);
      }
    }
    if (description.more != null) {
      description.more.write(staging);
    }
    Map<String, String> checksums = new TreeMap<>();
    for (String name : Replacement.names(staging)) {
      if (!TABLES.contains(name)) {
        addChecksums(staging.child(name), name, checksums);
      }
    }
    // No result depends on the report, so people may edit or delete it.
    staging.child(REPORT).writeText(description.report);
    MetadataFile.write(
        staging,
        CLASS,
        ModelMetadata.of(
            description.stage, written.shard, written.users, written.items, checksums));
  }

  private static void addChecksums(Location place, String path, Map<String, String> checksums)
      throws IOException {
    if (place.isFolder()) {
      for (String name : place.names()) {
        addChecksums(place.child(name), path + "/" + name, checksums);
      }
    } else {
      checksums.put(path, Checksums.of(place));
    }
  }

  /** Deletes the files of tasks that were retried, and checks that the others arrived. */
  private static void finish(Location table, List<Part> parts) throws IOException {
    Set<String> expected = new HashSet<>();
    parts.forEach(part -> expected.add(part.file()));
    table.makeFolder();
    for (String name : table.names()) {
      if (!expected.remove(name)) {
        table.child(name).delete();
      }
    }
    if (!expected.isEmpty()) {
      throw new IOException("the executors' files are not there; use storage that all nodes share");
    }
    table.child("_SUCCESS").writeText("");
  }

  public static Stored load(Location path) throws IOException {
    return read(
        path, folder -> new Stored(folder.readModel(), folder.metadata(), folder.summary()));
  }

  /**
   * Reads one model and never parts of two: if the model is replaced while it is read, the result
   * or failure is dropped, and reading starts again.
   */
  public static <T> T read(Location path, Reading<T> reading) throws IOException {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      Location current = Replacement.current(path);
      String before = stamp(current);
      try {
        T result = reading.from(open(current));
        if (before.equals(stamp(Replacement.current(path)))) {
          return result;
        }
      } catch (IOException | RuntimeException e) {
        // A first failure may be a replacement that began and ended between two looks.
        if (Outages.caused(e) || (attempt > 0 && before.equals(stamp(Replacement.current(path))))) {
          throw e;
        }
      }
    }
    throw new IOException("The model " + path + " is replaced faster than it can be read.");
  }

  /** Text that changes whenever the model at a path does, and not when it is only moved. */
  public static String version(Location path) throws IOException {
    return metadataText(Replacement.current(path));
  }

  private static String stamp(Location folder) throws IOException {
    return folder + "\n" + metadataText(folder);
  }

  /** Empty if there is none that can be read. */
  private static String metadataText(Location folder) throws IOException {
    try {
      return requireNonNullElse(MetadataFile.text(folder), "");
    } catch (IOException e) {
      if (Outages.caused(e)) {
        throw e;
      }
      return "";
    }
  }

  private static ModelFolder open(Location folder) throws IOException {
    try {
      ModelMetadata metadata = MetadataFile.read(folder, CLASS, ModelMetadata.class);
      if (!metadata.isSound()) {
        throw new IOException("its metadata is incomplete, or its sizes disagree");
      }
      for (Map.Entry<String, String> listed : metadata.files().entrySet()) {
        Location file = folder;
        for (String name : listed.getKey().split("/", -1)) {
          file = file.child(name);
        }
        Checksums.verify(ModelFolder.existing(file), listed.getValue());
      }
      String summary = ModelFolder.existing(folder.child(SUMMARY)).readText().strip();
      if (!(Records.parse(summary) instanceof Map<?, ?>)) {
        throw new IOException(SUMMARY + " is empty");
      }
      return new ModelFolder(folder, metadata, summary);
    } catch (IOException e) {
      throw damaged(folder, e);
    }
  }

  /** The refusal of a folder that could not be read, unless the storage failed. */
  static InvalidInputException damaged(Location folder, IOException cause) throws IOException {
    if (Outages.caused(cause)) {
      throw cause;
    }
    String reason = Failures.rootMessage(cause);
    String state =
        reason.contains("Permission denied") ? "cannot be read" : "is damaged or truncated";
    return new InvalidInputException("The model " + folder + " " + state + ": " + reason, cause);
  }
}
