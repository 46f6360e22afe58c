package rankfill.internal.metrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.ByteBuffer;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rankfill.core.internal.Hashing;

class HashSampleTest {
  private static HashSample of(int from, int to) {
    HashSample.Builder sample = new HashSample.Builder();
    for (int member = from; member < to; member++) {
      sample.add(Hashing.mix(0, member), member);
    }
    return sample.build();
  }

  private static ByteBuffer bytes(HashSample sample) {
    ByteBuffer out = ByteBuffer.allocate(sample.bytes());
    sample.write(out);
    return out.flip();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 100, 40_000, 200_000})
  void partsMergeToTheSmallestKeysWithTheirLargestNumbers(int members) {
    SplittableRandom random = new SplittableRandom(members);
    TreeMap<Long, Float> truth = new TreeMap<>();
    HashSample.Builder[] parts = {new HashSample.Builder(), new HashSample.Builder()};
    for (int k = 0; k < members; k++) {
      long key = Hashing.mix(1, random.nextInt(members));
      float value = (float) random.nextGaussian();
      truth.merge(key, value, Math::max);
      parts[random.nextInt(2)].add(key, value);
    }
    int size = Math.min(truth.size(), HashSample.CAPACITY);
    ByteBuffer expected = ByteBuffer.allocate(4 + 12 * size).putInt(size);
    truth.keySet().stream().limit(size).forEach(expected::putLong);
    truth.values().stream().limit(size).forEach(expected::putFloat);
    HashSample merged = parts[0].build().merge(parts[1].build());
    assertThat(bytes(merged)).isEqualTo(expected.flip());
    assertThat(bytes(HashSample.read(bytes(merged)))).isEqualTo(expected);
  }

  @Test
  void theOverlapOfSmallSetsIsExactAndThatOfLargeOnesClose() {
    HashSample.Overlap small = of(0, 100).overlap(of(25, 175));
    assertThat(small.lost()).isEqualTo(0.25);
    assertThat(small.added()).isEqualTo(0.5);
    HashSample.Overlap large = of(0, 200_000).overlap(of(50_000, 350_000));
    assertThat(large.lost()).isCloseTo(0.25, within(0.015));
    assertThat(large.added()).isCloseTo(0.5, within(0.015));
    assertThat(large.earlier()).isEqualTo(large.later());
  }

  @Test
  void aMemberIsNeverSaidToBeLacking() {
    HashSample sample = of(0, 50_000);
    int strangers = 0;
    for (int member = 0; member < 50_000; member++) {
      assertThat(sample.surelyLacks(Hashing.mix(0, member))).isFalse();
      strangers += sample.surelyLacks(Hashing.mix(0, 50_000 + member)) ? 1 : 0;
    }
    assertThat(strangers).isCloseTo(HashSample.CAPACITY, within(600));
  }
}
