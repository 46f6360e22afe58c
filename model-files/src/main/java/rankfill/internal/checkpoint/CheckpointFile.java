package rankfill.internal.checkpoint;

import static rankfill.core.internal.Checks.require;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.UTFDataFormatException;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.internal.storage.Location;

/** One checkpoint: a magic number, the version, the fit's fingerprint, its state, and a CRC-32. */
public final class CheckpointFile {
  /** All versions have one layout. Each adds keys that an older reader would overlook. */
  private static final int FORMAT_VERSION = 3;

  private static final long MAGIC = 0x52616E6B66696C6CL;
  private static final int BUFFER = 1 << 16;

  private static final String DAMAGED = "The checkpoint %s is damaged. Delete it to start afresh.";

  private CheckpointFile() {}

  public static void write(Location file, long fingerprint, Snapshot state) throws IOException {
    try (CheckedOutputStream checked =
        new CheckedOutputStream(new BufferedOutputStream(file.create(), BUFFER), new CRC32())) {
      DataOutputStream out = new DataOutputStream(checked);
      out.writeLong(MAGIC);
      out.writeInt(FORMAT_VERSION);
      out.writeLong(fingerprint);
      state.write(out);
      out.writeLong(checked.getChecksum().getValue());
    }
  }

  /** The state in a file, or null if the file is another fit's. */
  public static @Nullable Snapshot read(Location file, long fingerprint) throws IOException {
    require(intact(file), DAMAGED, file);
    try (DataInputStream in = new DataInputStream(new BufferedInputStream(file.open(0), BUFFER))) {
      require(in.readLong() == MAGIC, "%s is not a Rankfill checkpoint.", file);
      int version = in.readInt();
      require(
          version <= FORMAT_VERSION,
          "The checkpoint %s has format version %d, and this Rankfill reads up to %d. Upgrade Rankfill, or delete it to start afresh.",
          file,
          version,
          FORMAT_VERSION);
      return in.readLong() == fingerprint ? Snapshot.read(in, file.length()) : null;
    } catch (EOFException | UTFDataFormatException e) {
      throw new InvalidInputException(DAMAGED.formatted(file), e);
    }
  }

  /** Whether the file matches its checksum, which is asked before anything is parsed. */
  private static boolean intact(Location file) throws IOException {
    long length = file.length();
    try (CheckedInputStream in =
        new CheckedInputStream(new BufferedInputStream(file.open(0), BUFFER), new CRC32())) {
      in.skipNBytes(length - Long.BYTES);
      long sum = in.getChecksum().getValue();
      return length > Long.BYTES && sum == new DataInputStream(in).readLong();
    } catch (EOFException e) {
      return false;
    }
  }
}
