package rankfill.core.internal.dense;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import rankfill.core.internal.BulkArrays;

/** The single-precision counterpart of {@link Matrix}. Its padding counts as columns. */
public final class FloatMatrix implements SelectableRows<FloatMatrix> {
  /** Strides are multiples of this: one 512-bit vector. */
  public static final int PADDING = 16;

  private static final long serialVersionUID = 1L;

  private int stride;
  private float[] data;

  /** A matrix of zeros with at least so many columns. */
  public FloatMatrix(int rows, int columns) {
    this(new float[Math.multiplyExact(rows, strideFor(columns))], strideFor(columns));
  }

  public FloatMatrix(float[] data, int stride) {
    this.data = data;
    this.stride = stride;
  }

  public static int strideFor(int columns) {
    return Math.max(1, (columns + PADDING - 1) / PADDING) * PADDING;
  }

  public int rows() {
    return data.length / stride;
  }

  public int stride() {
    return stride;
  }

  /** The cells, row by row. Not a copy. */
  public float[] data() {
    return data;
  }

  public float get(int row, int column) {
    return data[row * stride + column];
  }

  public void set(int row, int column, double value) {
    data[row * stride + column] = (float) value;
  }

  public void scaleRow(int row, float factor) {
    float[] cells = data;
    for (int at = row * stride; at < (row + 1) * stride; at++) {
      cells[at] *= factor;
    }
  }

  @Override
  public FloatMatrix slice(int from, int to) {
    return new FloatMatrix(Arrays.copyOfRange(data, from * stride, to * stride), stride);
  }

  @Override
  public FloatMatrix select(int[] chosen) {
    FloatMatrix selected = new FloatMatrix(chosen.length, stride);
    for (int row = 0; row < chosen.length; row++) {
      if (chosen[row] >= 0) {
        System.arraycopy(data, chosen[row] * stride, selected.data, row * stride, stride);
      }
    }
    return selected;
  }

  @Override
  public FloatMatrix stack(List<FloatMatrix> parts) {
    return stack(parts, part -> part);
  }

  /** The parts' matrices, one below the other. */
  public static <T> FloatMatrix stack(List<T> parts, Function<T, FloatMatrix> matrix) {
    return new FloatMatrix(
        join(parts, part -> matrix.apply(part).data), matrix.apply(parts.get(0)).stride);
  }

  /** The parts' arrays, one after the other. */
  public static <T> float[] join(List<T> parts, Function<T, float[]> array) {
    int length = 0;
    for (T part : parts) {
      length = Math.addExact(length, array.apply(part).length);
    }
    float[] joined = new float[length];
    int at = 0;
    for (T part : parts) {
      float[] cells = array.apply(part);
      System.arraycopy(cells, 0, joined, at, cells.length);
      at += cells.length;
    }
    return joined;
  }

  /** A matrix in single precision. */
  public static FloatMatrix of(int rows, int columns, Matrix.Cells cells) {
    FloatMatrix matrix = new FloatMatrix(rows, columns);
    for (int i = 0; i < rows; i++) {
      for (int k = 0; k < columns; k++) {
        matrix.set(i, k, cells.at(i, k));
      }
    }
    return matrix;
  }

  private void writeObject(ObjectOutputStream out) throws IOException {
    out.writeInt(stride);
    BulkArrays.write(out, data, data.length);
  }

  private void readObject(ObjectInputStream in) throws IOException {
    stride = in.readInt();
    data = BulkArrays.readFloats(in);
  }
}
