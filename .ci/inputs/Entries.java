import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import rankfill.core.internal.data.Triples;
import rankfill.internal.ids.Chunk;
import rankfill.internal.read.InputFiles;
import rankfill.internal.read.ParquetFiles;
import rankfill.internal.read.option.ReadOptions;
import rankfill.internal.storage.Storage;

/** Reads Parquet inputs without Spark, and writes each one's entries beside it, as NAME.tsv. */
public final class Entries {
  public static void main(String[] paths) throws IOException {
    for (String path : paths) {
      ReadOptions options = new ReadOptions();
      options.timeCol = "at";
      InputFiles files = InputFiles.of(Storage.LOCAL, path, options);
      List<String> lines = new ArrayList<>();
      for (Chunk chunk :
          ParquetFiles.entries(files, 1, share -> {})
              .orElseThrow(() -> new AssertionError(path))
              .chunks()) {
        Triples entries = chunk.entries;
        for (int e = 0; e < entries.size(); e++) {
          lines.add(
              "%s\t%s\t%s\t%s"
                  .formatted(
                      chunk.users.get(entries.user(e)),
                      chunk.items.get(entries.item(e)),
                      entries.value(e),
                      entries.time(e)));
        }
      }
      Files.write(Path.of(path + ".tsv"), lines);
    }
  }
}
