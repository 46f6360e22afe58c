package rankfill.internal.modelfolder;

import java.io.IOException;
import java.util.Set;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Replacement;
import rankfill.internal.storage.WriteLock;

/** A saved estimator, which is a folder with nothing but metadata. */
public final class EstimatorStore {
  private static final String CLASS = "rankfill.ml.MatrixCompletion";

  private EstimatorStore() {}

  /** The keys of the metadata. */
  public record Metadata(long timestamp, Stage stage) {}

  @SuppressWarnings("try") // The scope keeps the lock from the check to the write.
  public static void save(Location target, boolean overwrite, Stage stage) throws IOException {
    try (WriteLock.Scope scope = new WriteLock.Scope()) {
      MetadataFile.checkReplaceable(
          target, overwrite, CLASS, Set.of(), Set.of(MetadataFile.FOLDER));
      Metadata metadata = new Metadata(System.currentTimeMillis(), stage);
      Replacement.publishFolder(target, staging -> MetadataFile.write(staging, CLASS, metadata));
    }
  }

  public static Stage load(Location path) throws IOException {
    return MetadataFile.read(Replacement.current(path), CLASS, Metadata.class).stage();
  }
}
