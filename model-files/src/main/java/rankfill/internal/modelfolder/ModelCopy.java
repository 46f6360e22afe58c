package rankfill.internal.modelfolder;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import rankfill.internal.storage.FileCopy;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Replacement;
import rankfill.internal.storage.WriteLock;

/** Copies a model folder as safely as a model is saved. */
public final class ModelCopy {
  private ModelCopy() {}

  /**
   * Publishes a copy of one whole model, even if the original is being replaced. A damaged one is
   * refused.
   *
   * @param stage Spark ML's params for the copy, or null to keep the original's
   */
  @SuppressWarnings("try") // The scope keeps the lock from the check to the write.
  public static void publish(Location from, Location to, boolean overwrite, @Nullable Stage stage)
      throws IOException {
    try (WriteLock.Scope scope = new WriteLock.Scope()) {
      ModelStore.checkTarget(to, overwrite);
      Replacement.publishFolder(
          to,
          staging -> {
            ModelStore.read(from, folder -> copy(folder, staging));
            if (stage != null) {
              MetadataFile.replaceKeys(staging, stage);
            }
          });
    }
  }

  private static ModelFolder copy(ModelFolder folder, Location staging) throws IOException {
    folder.verified();
    // An earlier attempt may have copied parts of a model that has been replaced since.
    staging.makeFolder();
    for (String name : Replacement.names(staging)) {
      staging.child(name).delete();
    }
    FileCopy.copyFolder(folder.location(), staging);
    return folder;
  }
}
