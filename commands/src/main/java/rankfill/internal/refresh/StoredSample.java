package rankfill.internal.refresh;

import java.nio.ByteBuffer;
import java.util.List;
import rankfill.internal.metrics.EntrySample;
import rankfill.internal.metrics.HashSample;

/**
 * What a model keeps in {@code sample.bin}, so that the next refresh can be checked against it.
 *
 * @param entries of the whole input
 * @param scores on test cases, from before the model saw any of them; empty without a test
 */
public record StoredSample(EntrySample entries, HashSample scores) {
  public byte[] toBytes() {
    List<HashSample> samples =
        List.of(entries.pairs(), entries.times(), entries.users(), entries.items(), scores);
    int size = 0;
    for (HashSample sample : samples) {
      size += sample.bytes();
    }
    ByteBuffer out = ByteBuffer.allocate(size);
    for (HashSample sample : samples) {
      sample.write(out);
    }
    return out.array();
  }

  /** Reads bytes whose checksum the model's folder has verified. */
  static StoredSample parse(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    return new StoredSample(
        new EntrySample(
            HashSample.read(in), HashSample.read(in), HashSample.read(in), HashSample.read(in)),
        HashSample.read(in));
  }
}
