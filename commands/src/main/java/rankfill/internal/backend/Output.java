package rankfill.internal.backend;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Replacement;
import rankfill.internal.storage.Storage;

/** Where a command's rows go. */
public final class Output {
  /** The prefix of a catalog table's name. */
  public static final String TABLE = "table:";

  private static final int BUFFER = 1 << 16;

  /** What the path asks for. */
  public enum Kind {
    /** One CSV file, or standard output for {@code -}. */
    FILE,
    /** {@code NAME/}: a folder of CSV parts, each with the header. */
    CSV_PARTS,
    /** {@code NAME.parquet}: a folder of Parquet parts. */
    PARQUET,
    /** {@code table:NAME}. */
    TABLE
  }

  /** Writes a stream of bytes. */
  public interface Bytes {
    void writeTo(OutputStream out) throws IOException;
  }

  private final String path;
  private final boolean overwrite;
  private final @Nullable Location target;
  private final OutputStream standardOutput;

  /** Refuses at once a file or folder that could not be written. Tables are for Spark to check. */
  public Output(String path, boolean overwrite, Storage storage, OutputStream standardOutput)
      throws IOException {
    this.path = path;
    this.overwrite = overwrite;
    this.standardOutput = standardOutput;
    target = isStandardOutput() || kind() == Kind.TABLE ? null : storage.locate(path);
    if (target != null) {
      Replacement.checkWritable(target, kind() != Kind.FILE);
      checkReplaceable(target);
    }
  }

  private void checkReplaceable(Location place) throws IOException {
    if (!place.exists()) {
      return;
    }
    boolean empty = false;
    if (place.isFolder()) {
      List<String> names = Replacement.names(place);
      String result = "\\.?(part-.*|_SUCCESS.*|_started_.*|_committed_.*|_temporary|_copy-\\d+)";
      require(
          kind() != Kind.FILE && names.stream().allMatch(name -> name.matches(result)),
          "%s is a folder that does not hold such results, so it is never overwritten.",
          place);
      empty = names.isEmpty() || Replacement.isUnfinished(place);
    }
    require(overwrite || empty, "%s already exists. To replace it, add --overwrite.", place);
  }

  public Kind kind() {
    if (path.startsWith(TABLE)) {
      return Kind.TABLE;
    }
    if (path.endsWith(".parquet") || path.endsWith(".parquet/")) {
      return Kind.PARQUET;
    }
    return path.endsWith("/") ? Kind.CSV_PARTS : Kind.FILE;
  }

  public boolean isStandardOutput() {
    return path.equals("-");
  }

  public boolean overwrite() {
    return overwrite;
  }

  /** The name of a {@link Kind#TABLE}. */
  public String table() {
    return path.substring(TABLE.length());
  }

  /** The folder of {@link Kind#CSV_PARTS} or {@link Kind#PARQUET}. */
  public Location folder() {
    return requireNonNull(target);
  }

  /** Writes a {@link Kind#FILE}, gzipped if its name ends in .gz. */
  public void write(Bytes content) throws IOException {
    require(kind() == Kind.FILE, "This command writes one file, which %s is not.", path);
    if (target == null) {
      OutputStream out = new BufferedOutputStream(standardOutput, BUFFER);
      content.writeTo(out);
      out.flush();
      return;
    }
    Replacement.publishFile(
        target,
        staging -> {
          try (OutputStream file = staging.create();
              OutputStream out =
                  new BufferedOutputStream(
                      path.endsWith(".gz") ? new GZIPOutputStream(file, BUFFER) : file, BUFFER)) {
            content.writeTo(out);
          }
        });
  }
}
