package rankfill.internal.read;

import static rankfill.core.internal.Checks.require;

import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.internal.read.option.Format;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.read.source.Sources;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Storage;

/**
 * The files behind an input's path.
 *
 * @param columnar Parquet, ORC or Delta, or null for text and spreadsheets
 */
public record InputFiles(
    String path, ReadOptions options, List<Location.Status> files, @Nullable Format columnar) {
  /** The prefix of a catalog table's name, which has no files. */
  public static final String TABLE = "table:";

  /**
   * Lists a file, folder or glob, and refuses one that is missing or empty. {@code
   * book.xlsx#Ratings} names a sheet.
   */
  public static InputFiles of(Storage storage, String path, ReadOptions options) {
    int hash = path.lastIndexOf('#');
    if (hash > 0 && path.substring(0, hash).matches("(?i).*\\.xls[xm]")) {
      return of(storage, path.substring(0, hash), options.forSheet(path.substring(hash + 1)));
    }
    Location.Status log =
        options.format == null || options.format == Format.DELTA
            ? Sources.deltaLog(storage, path)
            : null;
    require(
        log != null || options.format != Format.DELTA || !options.strict,
        "%s is no Delta table: it has no _delta_log.",
        path);
    if (log != null) {
      return new InputFiles(path, options, List.of(log), Format.DELTA);
    }
    List<Location.Status> files = Sources.files(storage, path);
    Format format =
        options.format != null && options.format != Format.DELTA
            ? options.format
            : Sources.columnar(files.get(0));
    if (format == Format.PARQUET) {
      Sources.refuseFilesOfTables(files);
    }
    return new InputFiles(
        path, options, files, format == Format.PARQUET || format == Format.ORC ? format : null);
  }
}
