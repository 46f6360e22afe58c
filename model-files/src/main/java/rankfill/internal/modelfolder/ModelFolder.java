package rankfill.internal.modelfolder;

import static java.util.Objects.requireNonNull;
import static rankfill.core.internal.Checks.require;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Heap;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.model.Model;
import rankfill.core.internal.model.ModelSide;
import rankfill.internal.modelfolder.ModelMetadata.Part;
import rankfill.internal.modelfolder.ModelMetadata.PartList;
import rankfill.internal.parquet.ParquetReader;
import rankfill.internal.storage.Checksums;
import rankfill.internal.storage.Location;
import rankfill.internal.storage.Outages;

/**
 * A model folder whose factors have not been read yet. It can be sent to Spark's tasks. The
 * metadata names the part files, so reading fails if the model has been replaced since.
 *
 * @param summary the text of summary.json
 */
public record ModelFolder(Location location, ModelMetadata metadata, String summary)
    implements Serializable {
  static final String SAMPLE = "sample.bin";

  /** The file of the pairs that were fitted, which only some of Spark ML's models have. */
  public static final String FITTED_PAIRS = "fittedPairs.parquet";

  /** An id with its slots in the hash table, and the padding of its rows. */
  private static final int BYTES_PER_ID = 128;

  /** About the heap that {@link #readModel} needs. */
  public long heapBytes() {
    long bytes = 0;
    for (Side side : Side.values()) {
      PartList table = metadata.table(side);
      bytes += metadata.count(side) * BYTES_PER_ID;
      if (table == null) { // Features and variances, held twice while they are sorted.
        bytes += metadata.count(side) * Matrix.strideFor(metadata.rank()) * 4 * Double.BYTES;
      } else {
        for (Part part : table.parts()) {
          bytes += part.bytes();
        }
      }
    }
    return bytes;
  }

  /** The whole model, or a refusal if this JVM has no room for it. */
  public Model readModel() throws IOException {
    Heap.require(heapBytes(), "The model " + location, "");
    return new Model(ModelStore.bothSides(location, this::readSide), metadata.terms());
  }

  /** A further file, whose checksum has been verified, or null if the model has no such file. */
  public @Nullable Location file(String name) {
    return metadata.files().containsKey(name) ? location.child(name) : null;
  }

  /** The bytes of sample.bin, or null if the model has none. */
  public byte @Nullable [] sample() throws IOException {
    Location file = file(SAMPLE);
    if (file == null) {
      return null;
    }
    try (InputStream in = file.open(0)) {
      return in.readAllBytes();
    }
  }

  /** Returns this folder, or fails if any part is damaged. Only one at a time is in memory. */
  ModelFolder verified() throws IOException {
    for (Side side : Side.values()) {
      PartList table = metadata.table(side);
      if (table == null) {
        readFormat1(side);
      }
      for (int k = 0; table != null && k < table.parts().size(); k++) {
        Part part = table.parts().get(k);
        String checksum = part.crc32();
        if (checksum == null) {
          readParts(side, k, k + 1);
          continue;
        }
        try {
          Checksums.verify(fileOf(side, part), checksum);
        } catch (IOException e) {
          throw ModelStore.damaged(location, e);
        }
      }
    }
    return this;
  }

  /** All of one side. */
  public ModelSide readSide(Side side) throws IOException {
    PartList table = metadata.table(side);
    return table == null ? readFormat1(side) : readParts(side, 0, table.parts().size());
  }

  /** A range of the parts in the side's {@link ModelMetadata#table}. Format 1 has none. */
  public ModelSide readParts(Side side, int from, int to) throws IOException {
    List<Part> parts = requireNonNull(metadata.table(side)).parts().subList(from, to);
    long rows = 0;
    for (Part part : parts) {
      rows += part.rows();
    }
    return read(side, parts, rows);
  }

  private ModelSide readFormat1(Side side) throws IOException {
    List<Part> parts = new ArrayList<>();
    for (Location.Status file : existing(location.child(FactorTable.folder(side))).list()) {
      if (!file.name().startsWith(".") && !file.name().startsWith("_")) {
        parts.add(new Part(file.name(), file.length(), null, 0, null, null));
      }
    }
    ModelSide found = read(side, parts, metadata.count(side));
    return found.select(found.ids().locate(found.ids().sorted()));
  }

  private ModelSide read(Side side, List<Part> parts, long rows) throws IOException {
    require(
        rows * Matrix.strideFor(metadata.rank()) < Integer.MAX_VALUE - 8,
        "The model %s has over 2^31 numbers in one factor, which only Spark's executors can hold.",
        location);
    try {
      PartReader reader = new PartReader(metadata, side, (int) rows);
      for (Part part : parts) {
        Location file = fileOf(side, part);
        String checksum = part.crc32();
        reader.read(
            new ParquetReader(
                part.file(),
                checksum == null
                    ? file.openChannel()
                    : Checksums.openVerified(file, part.bytes(), checksum)));
      }
      return reader.result();
    } catch (IOException e) {
      require(
          Outages.caused(e) || location.exists(),
          "The model %s is not there for the task that reads it. If it has not been deleted, only the driver can see it: use storage that all nodes share.",
          location);
      throw ModelStore.damaged(location, e);
    }
  }

  private Location fileOf(Side side, Part part) throws IOException {
    return existing(location.child(FactorTable.folder(side)).child(part.file()));
  }

  static Location existing(Location file) throws IOException {
    if (!file.exists()) {
      throw new FileNotFoundException(
          requireNonNull(file.parent()).name() + "/" + file.name() + " is missing");
    }
    return file;
  }
}
