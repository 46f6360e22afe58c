package rankfill.internal.metrics;

import static java.lang.Long.rotateLeft;

/** The hash XXH64, which is Spark SQL's {@code xxhash64}. */
final class XxHash64 {
  private static final long P1 = 0x9E3779B185EBCA87L;
  private static final long P2 = 0xC2B2AE3D27D4EB4FL;
  private static final long P3 = 0x165667B19E3779F9L;
  private static final long P4 = 0x85EBCA77C2B2AE63L;
  private static final long P5 = 0x27D4EB2F165667C5L;

  private XxHash64() {}

  static long of(byte[] bytes, long seed) {
    int at = 0;
    long hash = seed + P5;
    if (bytes.length >= 32) {
      long[] v = {seed + P1 + P2, seed + P2, seed, seed - P1};
      for (; at < bytes.length / 32 * 32; at += 8) {
        v[at / 8 % 4] = round(v[at / 8 % 4], read(bytes, at, 8));
      }
      hash =
          rotateLeft(v[0], 1) + rotateLeft(v[1], 7) + rotateLeft(v[2], 12) + rotateLeft(v[3], 18);
      for (long accumulator : v) {
        hash = (hash ^ round(0, accumulator)) * P1 + P4;
      }
    }
    hash += bytes.length;
    for (; at + 8 <= bytes.length; at += 8) {
      hash = rotateLeft(hash ^ round(0, read(bytes, at, 8)), 27) * P1 + P4;
    }
    if (at + 4 <= bytes.length) {
      hash = rotateLeft(hash ^ (read(bytes, at, 4) * P1), 23) * P2 + P3;
      at += 4;
    }
    for (; at < bytes.length; at++) {
      hash = rotateLeft(hash ^ ((bytes[at] & 0xFFL) * P5), 11) * P1;
    }
    hash = (hash ^ (hash >>> 33)) * P2;
    hash = (hash ^ (hash >>> 29)) * P3;
    return hash ^ (hash >>> 32);
  }

  private static long round(long accumulator, long input) {
    return rotateLeft(accumulator + input * P2, 31) * P1;
  }

  /** Reads so many bytes as one number, with the least significant byte first. */
  private static long read(byte[] bytes, int at, int count) {
    long value = 0;
    for (int k = count - 1; k >= 0; k--) {
      value = value << 8 | (bytes[at + k] & 0xFFL);
    }
    return value;
  }
}
