package rankfill.core.internal.kernel;

import org.jspecify.annotations.Nullable;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;

/**
 * The kernels in plain Java. The JIT vectorises a loop only when all its arrays share one index, so
 * the accumulating loops work on copies of the rows. Dot products keep four sums to hide latency.
 */
public final class ScalarKernels implements Kernels {
  private float[][] floats = new float[5][0];
  private double[][] doubles = new double[2][0];

  @Override
  public Kernels fresh() {
    return new ScalarKernels();
  }

  @Override
  public PairKernels pairs() {
    return new ScalarPairKernels(this);
  }

  @Override
  public void dots(
      float[] x, int at, FloatMatrix table, int[] index, int from, int count, float[] out) {
    for (int e = 0; e < count; e++) {
      out[e] = dot(x, at, table.data(), index[from + e] * table.stride(), table.stride());
    }
  }

  @Override
  public float dot(float[] x, int at, float[] data, int row, int length) {
    float a = 0;
    float b = 0;
    float c = 0;
    float d = 0;
    for (int k = 0; k < length; k += 4) {
      a += x[at + k] * data[row + k];
      b += x[at + k + 1] * data[row + k + 1];
      c += x[at + k + 2] * data[row + k + 2];
      d += x[at + k + 3] * data[row + k + 3];
    }
    return a + b + c + d;
  }

  @Override
  public void dots(
      double[] x, int at, Matrix table, int[] index, int from, int count, double[] out) {
    double[] data = table.data();
    int stride = table.stride();
    for (int e = 0; e < count; e++) {
      int row = index[from + e] * stride;
      double a = 0;
      double b = 0;
      double c = 0;
      double d = 0;
      for (int k = 0; k < stride; k += 4) {
        a += x[at + k] * data[row + k];
        b += x[at + k + 1] * data[row + k + 1];
        c += x[at + k + 2] * data[row + k + 2];
        d += x[at + k + 3] * data[row + k + 3];
      }
      out[e] = a + b + c + d;
    }
  }

  @Override
  public void combine(
      float[] coefficients,
      FloatMatrix table,
      int[] index,
      int from,
      int count,
      float[] sum,
      int at) {
    int stride = reserveFloats(table.stride());
    float[] total = floats[0];
    float[] row = floats[1];
    System.arraycopy(sum, at, total, 0, stride);
    for (int e = 0; e < count; e++) {
      System.arraycopy(table.data(), index[from + e] * stride, row, 0, stride);
      float coefficient = coefficients[e];
      for (int k = 0; k < stride; k++) {
        total[k] += coefficient * row[k];
      }
    }
    System.arraycopy(total, 0, sum, at, stride);
  }

  @Override
  public void combine(
      double[] coefficients, Matrix table, int[] index, int from, int count, double[] sum, int at) {
    int stride = table.stride();
    if (doubles[0].length < stride) {
      doubles = new double[2][stride];
    }
    double[] total = doubles[0];
    double[] row = doubles[1];
    System.arraycopy(sum, at, total, 0, stride);
    for (int e = 0; e < count; e++) {
      System.arraycopy(table.data(), index[from + e] * stride, row, 0, stride);
      double coefficient = coefficients[e];
      for (int k = 0; k < stride; k++) {
        total[k] += coefficient * row[k];
      }
    }
    System.arraycopy(total, 0, sum, at, stride);
  }

  @Override
  public void moments(
      float[] slopes,
      float[] weights,
      FloatMatrix mean,
      @Nullable FloatMatrix variance,
      int[] index,
      int from,
      int count,
      float[] sums,
      int at) {
    int stride = reserveFloats(mean.stride());
    float[] gradient = floats[0];
    float[] energy = floats[1];
    float[] blur = floats[2];
    float[] y = floats[3];
    float[] v = floats[4];
    for (int part = 0; part < (variance == null ? 2 : 3); part++) {
      System.arraycopy(sums, at + part * stride, floats[part], 0, stride);
    }
    for (int e = 0; e < count; e++) {
      System.arraycopy(mean.data(), index[from + e] * stride, y, 0, stride);
      if (variance != null) {
        System.arraycopy(variance.data(), index[from + e] * stride, v, 0, stride);
      }
      float slope = slopes[e];
      float weight = weights[e];
      for (int k = 0; k < stride; k++) {
        gradient[k] += slope * y[k];
        energy[k] += weight * y[k] * y[k];
        blur[k] += weight * v[k];
      }
    }
    for (int part = 0; part < (variance == null ? 2 : 3); part++) {
      System.arraycopy(floats[part], 0, sums, at + part * stride, stride);
    }
  }

  @Override
  public void multiply(
      float[] a,
      int aAt,
      int aRowStep,
      int aInnerStep,
      FloatMatrix b,
      int bRow,
      int inner,
      int width,
      float[] c,
      int cAt,
      int cStride) {
    reserveFloats(width);
    float[] total = floats[0];
    float[] row = floats[1];
    for (int i = 0; i < PANEL; i++) {
      System.arraycopy(c, cAt + i * cStride, total, 0, width);
      for (int k = 0; k < inner; k++) {
        System.arraycopy(b.data(), (bRow + k) * b.stride(), row, 0, width);
        float coefficient = a[aAt + i * aRowStep + k * aInnerStep];
        for (int j = 0; j < width; j++) {
          total[j] += coefficient * row[j];
        }
      }
      System.arraycopy(total, 0, c, cAt + i * cStride, width);
    }
  }

  @Override
  public boolean anyReaches(float[] values, int at, float threshold) {
    for (int k = at; k < at + TILE; k++) {
      if (values[k] >= threshold) {
        return true;
      }
    }
    return false;
  }

  private int reserveFloats(int stride) {
    if (floats[0].length < stride) {
      floats = new float[5][stride];
    }
    return stride;
  }
}
