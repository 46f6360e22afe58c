package rankfill.internal.spark.model;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.model.ModelSide;
import rankfill.internal.modelfolder.ModelFolder;
import rankfill.internal.modelfolder.ModelMetadata;
import rankfill.internal.modelfolder.ModelStore;
import rankfill.internal.storage.Location;

/**
 * Where in a model folder the shards of a loaded model are. Spark reads a shard from there again
 * whenever it has lost its cached copy.
 *
 * <p>Saving the model over its own folder replaces those files. The driver then points this object
 * at the new ones. Spark serializes it anew for each job, so even DataFrames that were planned
 * earlier follow.
 */
final class StoredShards implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Side side;
  private volatile ShardFiles files;

  /** Shard k is the folder's parts from {@code starts[k]} up to {@code starts[k + 1]}. */
  private record ShardFiles(ModelFolder folder, List<Integer> starts) implements Serializable {}

  StoredShards(ModelFolder folder, Side side, List<Integer> starts) {
    this.side = side;
    files = new ShardFiles(folder, List.copyOf(starts));
  }

  ModelSide read(int shard) throws IOException {
    ShardFiles from = files;
    try {
      return from.folder.readParts(side, from.starts.get(shard), from.starts.get(shard + 1));
    } catch (InvalidInputException e) {
      require(
          !isReplaced(from.folder),
          "The model %s was replaced after it was loaded, and the executors no longer have all of the old one. Load it again.",
          from.folder.location());
      throw e;
    }
  }

  /** Hears that the shards were saved as these parts, one for each, and follows them if need be. */
  void savedAs(Location target, List<ModelMetadata.Part> written) throws IOException {
    if (!namesParts(ModelStore.version(files.folder.location()), files.folder)) {
      ModelFolder saved = ModelStore.read(target, folder -> folder);
      if (parts(saved).equals(written)) {
        files = new ShardFiles(saved, IntStream.rangeClosed(0, written.size()).boxed().toList());
      }
    }
  }

  private boolean isReplaced(ModelFolder folder) throws IOException {
    String metadata = ModelStore.version(folder.location());
    return !metadata.isEmpty() && !namesParts(metadata, folder);
  }

  /** A part's name is unique, so the metadata of no other model has it. */
  private boolean namesParts(String metadata, ModelFolder folder) {
    return metadata.contains(parts(folder).get(0).file());
  }

  private List<ModelMetadata.Part> parts(ModelFolder folder) {
    return requireNonNull(folder.metadata().table(side)).parts();
  }
}
