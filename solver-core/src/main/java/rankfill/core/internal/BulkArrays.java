package rankfill.core.internal;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Writes and reads primitive arrays in bulk, several times faster than Java serialization does. */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer here is allocated on the heap.
public final class BulkArrays {
  private static final int BATCH = 8192;

  private BulkArrays() {}

  private interface Copy {
    void run(ByteBuffer buffer, int from, int count);
  }

  public static void write(DataOutput out, int[] array, int length) throws IOException {
    write(
        out,
        length,
        Integer.BYTES,
        (buffer, from, count) -> buffer.asIntBuffer().put(array, from, count));
  }

  public static void write(DataOutput out, float[] array, int length) throws IOException {
    write(
        out,
        length,
        Float.BYTES,
        (buffer, from, count) -> buffer.asFloatBuffer().put(array, from, count));
  }

  public static void write(DataOutput out, double[] array, int length) throws IOException {
    write(
        out,
        length,
        Double.BYTES,
        (buffer, from, count) -> buffer.asDoubleBuffer().put(array, from, count));
  }

  private static void write(DataOutput out, int length, int bytes, Copy fill) throws IOException {
    out.writeInt(length);
    ByteBuffer buffer = buffer(length, bytes);
    for (int from = 0; from < length; from += BATCH) {
      int count = Math.min(BATCH, length - from);
      fill.run(buffer, from, count);
      out.write(buffer.array(), 0, count * bytes);
    }
  }

  public static int[] readInts(DataInput in) throws IOException {
    int[] array = new int[in.readInt()];
    read(
        in,
        array.length,
        Integer.BYTES,
        (buffer, from, count) -> buffer.asIntBuffer().get(array, from, count));
    return array;
  }

  public static float[] readFloats(DataInput in) throws IOException {
    return readFloats(in, Long.MAX_VALUE);
  }

  /** Reads from a source of at most so many bytes. */
  public static float[] readFloats(DataInput in, long mostBytes) throws IOException {
    float[] array = new float[length(in, mostBytes / Float.BYTES)];
    read(
        in,
        array.length,
        Float.BYTES,
        (buffer, from, count) -> buffer.asFloatBuffer().get(array, from, count));
    return array;
  }

  public static double[] readDoubles(DataInput in) throws IOException {
    return readDoubles(in, Long.MAX_VALUE);
  }

  /** Reads from a source of at most so many bytes. */
  public static double[] readDoubles(DataInput in, long mostBytes) throws IOException {
    double[] array = new double[length(in, mostBytes / Double.BYTES)];
    read(
        in,
        array.length,
        Double.BYTES,
        (buffer, from, count) -> buffer.asDoubleBuffer().get(array, from, count));
    return array;
  }

  private static int length(DataInput in, long most) throws IOException {
    int length = in.readInt();
    if (length < 0 || length > most) {
      throw new EOFException("An array is longer than its source.");
    }
    return length;
  }

  private static void read(DataInput in, int length, int bytes, Copy drain) throws IOException {
    ByteBuffer buffer = buffer(length, bytes);
    for (int from = 0; from < length; from += BATCH) {
      int count = Math.min(BATCH, length - from);
      in.readFully(buffer.array(), 0, count * bytes);
      drain.run(buffer, from, count);
    }
  }

  private static ByteBuffer buffer(int length, int bytes) {
    return ByteBuffer.allocate(Math.min(BATCH, length) * bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
