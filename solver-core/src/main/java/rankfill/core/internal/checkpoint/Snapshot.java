package rankfill.core.internal.checkpoint;

import static java.util.Objects.requireNonNull;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;
import rankfill.core.internal.BulkArrays;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;

/** A solver's state as named arrays of numbers: the content of a checkpoint. */
public final class Snapshot {
  private final Map<String, double[]> doubles;
  private final Map<String, float[]> floats;
  private final String prefix;

  public Snapshot() {
    this(new TreeMap<>(), new TreeMap<>(), "");
  }

  private Snapshot(Map<String, double[]> doubles, Map<String, float[]> floats, String prefix) {
    this.doubles = doubles;
    this.floats = floats;
    this.prefix = prefix;
  }

  /** A view whose names all start with {@code name}. */
  public Snapshot section(String name) {
    return new Snapshot(doubles, floats, prefix + name + ".");
  }

  public boolean has(String name) {
    return doubles.containsKey(prefix + name);
  }

  public void put(String name, double... numbers) {
    doubles.put(prefix + name, numbers);
  }

  public void put(String name, Matrix matrix) {
    put(name, matrix.data());
    put(name + ".shape", matrix.rows(), matrix.columns());
  }

  public void put(String name, FloatMatrix matrix) {
    floats.put(prefix + name, matrix.data());
    put(name + ".stride", matrix.stride());
  }

  public double[] doubles(String name) {
    return requireNonNull(doubles.get(prefix + name), prefix + name);
  }

  public double number(String name) {
    return doubles(name)[0];
  }

  public int integer(String name) {
    return (int) number(name);
  }

  public Matrix matrix(String name) {
    double[] shape = doubles(name + ".shape");
    return new Matrix((int) shape[0], (int) shape[1], doubles(name));
  }

  public FloatMatrix floatMatrix(String name) {
    return new FloatMatrix(
        requireNonNull(floats.get(prefix + name), prefix + name), integer(name + ".stride"));
  }

  public void write(DataOutput out) throws IOException {
    out.writeInt(doubles.size());
    for (Map.Entry<String, double[]> entry : doubles.entrySet()) {
      out.writeUTF(entry.getKey());
      BulkArrays.write(out, entry.getValue(), entry.getValue().length);
    }
    out.writeInt(floats.size());
    for (Map.Entry<String, float[]> entry : floats.entrySet()) {
      out.writeUTF(entry.getKey());
      BulkArrays.write(out, entry.getValue(), entry.getValue().length);
    }
  }

  /** Reads from a file of so many bytes, which no array in it can exceed. */
  public static Snapshot read(DataInput in, long bytes) throws IOException {
    Snapshot snapshot = new Snapshot();
    for (int left = in.readInt(); left > 0; left--) {
      snapshot.doubles.put(in.readUTF(), BulkArrays.readDoubles(in, bytes));
    }
    for (int left = in.readInt(); left > 0; left--) {
      snapshot.floats.put(in.readUTF(), BulkArrays.readFloats(in, bytes));
    }
    return snapshot;
  }
}
